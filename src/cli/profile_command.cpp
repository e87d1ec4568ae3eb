#include <nlohmann/json.hpp>

#include "cli/command.hpp"
#include "io/projection.hpp"
#include "io/text.hpp"
#include "output/profile.hpp"

namespace scree {
namespace {

class ProfileCommand {
public:
    explicit ProfileCommand(CLI::App& command) : options_(command, "FILE", true) {
        CLI::Option *from = command.add_option("--from", from_,
                                               "Metres east and north of the terrain's centre, or its map coordinates"),
                    *to = command.add_option("--to", to_, "Where it ends"),
                    *via = command.add_option("--via", via_, "A point between; may be repeated");
        from->type_name("X,Y")->needs(to);
        to->type_name("X,Y")->needs(from);
        via->type_name("X,Y")->needs(from)->allow_extra_args(false);
        options_.add_lon_lat_option();
        command.add_option("--track", track_, "A line or polygon from GPX, KML, GeoJSON, GeoPackage or Shapefile")
            ->type_name("FILE")
            ->excludes(from);
        command.add_flag("--json", json_, "Print its lengths, climb, covers and enclosed area in place of the CSV");
        command.add_option("-o,--output", output_, "A .csv, or the plot as .pdf, .svg or .png")->type_name("OUT");
        options_.add_what_if_options();
    }

    void run() const {
        if (from_.empty() && track_.empty()) throw CLI::ValidationError("give --from and --to, or --track");
        const Progress& progress = terminal_progress();
        const LandscapePtr landscape = options_.landscape({.shading = false});
        const Georeference& place = landscape->place();
        std::vector<dvec2> line_m =
            track_.empty() ? std::vector{point_m("--from", from_, place)} : read_track_m(track_, place, progress);
        for (const std::string& text : via_) line_m.push_back(point_m("--via", text, place));
        if (track_.empty()) line_m.push_back(point_m("--to", to_, place));
        const Profile profile(*landscape, line_m, progress);
        if (std::any_of(profile.samples.begin(), profile.samples.end(), [](auto& sample) { return sample.cover < 0; }))
            progress.warn(options_.files[0],
                          "has no elevation for a part of the line, which is left empty and counts as level");
        if (!output_.empty()) profile.save(output_);
        if (json_)
            print_totals(profile);
        else if (output_.empty())
            fmt::print("{}", profile.csv());
    }

private:
    dvec2 point_m(const std::string& option, const std::string& text, const Georeference& place) const {
        const std::vector<double> numbers = parse_numbers(option, text, 2);
        const dvec2 given(numbers[0], numbers[1]), position_m = options_.position_m(option, given, place);
        if (place.contains(place.cells_from_frame(position_m))) return position_m;
        if (const dvec2 cells = place.cells_from_map(given); !options_.lon_lat && place.contains(cells))
            return place.frame_from_cells(cells);
        fail("{}: {} {} is off the terrain, which is at {}", options_.files[0], option, text, describe_extent(place));
    }

    static void print_totals(const Profile& profile) {
        nlohmann::ordered_json covers = nlohmann::ordered_json::object();
        for (size_t i = 0; i < profile.covers.size(); ++i)
            covers[valid_utf8(profile.covers[i].name)] = profile.cover_lengths_m[i];
        const nlohmann::ordered_json totals{
            {"length_m", profile.length_m()}, {"surface_length_m", profile.surface_length_m},
            {"ascent_m", profile.ascent_m},   {"descent_m", profile.descent_m},
            {"min_m", profile.range_m.x},     {"max_m", profile.range_m.y},
            {"area_m2", profile.area_m2},     {"covers_m", covers}};
        fmt::print("{}\n", totals.dump(2));
    }

    SceneCommand options_;
    std::string from_, to_, track_, output_;
    std::vector<std::string> via_;
    bool json_ = false;
};

}  // namespace

void add_profile_command(CLI::App& program) {
    CLI::App& command = add_subcommand(
        program, "profile", "Measure along a line: distance, elevation and cover as CSV, a plot, or totals",
        "scree profile place.toml --lon-lat --from 12.17,46.56 --to 12.23,46.6 > profile.csv");
    command.callback([profile = std::make_shared<ProfileCommand>(command)] { profile->run(); });
}

}  // namespace scree
