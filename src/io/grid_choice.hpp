#pragma once

#include <set>

#include "io/archives.hpp"
#include "io/elevation.hpp"

// Telling heights from the counts, errors, masks and previews that are delivered with them.
namespace scree {

/// A variable, a table, a band, or a file in a folder.
struct Candidate {
    std::string name;
    Dataset dataset;
    Path on_disk;
};

/// What a choice has to tell, and what else could have been chosen.
struct GridRemarks {
    std::vector<Guess> guesses;
    std::vector<std::string> grids;
};

/// The words by which a file in a folder can be chosen: those of its name, and of the folders on its way.
std::set<std::string> words_of_path(Path path);

/// Whether a file is called like a count, an error or a mask.
bool is_named_as_a_layer(const Path& file);

/// The one grid of a file that `wanted` names, or else the likeliest by standard name, unit and range.
Dataset choose_grid(const std::vector<Candidate>& grids, const std::string& wanted, const std::string& shown,
                    GridRemarks& remarks);

/// The files of a folder that have `wanted` in their names, or else all that are heights. It says which it leaves out.
std::vector<Candidate> choose_tiles(const std::vector<Candidate>& files, const std::string& wanted,
                                    const std::string& shown, GridRemarks& remarks);

/// Whether its bands or its palette make a picture. Three bytes that encode heights count too.
bool has_colours(const Dataset& dataset, const std::string& shown);

}  // namespace scree
