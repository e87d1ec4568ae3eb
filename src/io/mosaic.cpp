#include "io/mosaic.hpp"

#include <gdal_utils.h>
#include <gdal_vrt.h>
#include <vrtdataset.h>

#include <set>

#include "io/projection.hpp"
#include "io/stored_values.hpp"

namespace scree {
namespace {

/// Tiles of one CRS and cell size, which join with no resampling.
struct Sheet {
    Georeference place;  ///< of the first
    std::vector<Dataset> tiles;
    Dataset joined;
};

dvec2 cell_of(const Georeference& place) {
    return {std::abs(place.transform[1]), std::abs(place.transform[5])};
}

bool is_same_crs(const std::string& a, const std::string& b) {
    return a.empty() || b.empty() || a == b || OSRIsSame(parse_crs(a).get(), parse_crs(b).get());
}

class MosaicMaker {
public:
    MosaicMaker(const std::vector<Candidate>& tiles, const ImportOptions& options, std::string shown)
        : options_(options),
          shown_(std::move(shown)),
          encoded_(GDALGetRasterCount(tiles[0].dataset.get()) >= 3),
          unit_m_(stated_unit_m(tiles[0].dataset)) {
        std::vector<Georeference> places;
        for (const Candidate& tile : tiles) {
            if (!has_transform(tile.dataset)) fail("{}: has no position, so it cannot be part of a mosaic", tile.name);
            places.push_back(stated_place(tile.dataset));
            if (crs_.empty()) crs_ = places.back().crs_wkt;
            // A tile that states no unit is taken to have the others'.
            const double own_unit_m = stated_unit_m(tile.dataset);
            if (unit_m_ == 0) unit_m_ = own_unit_m;
            mixed_units_ |= own_unit_m > 0 && own_unit_m != unit_m_;
        }
        bring_to_one_turn(places);
        std::vector<size_t> sheet_of;
        for (const Georeference& place : places) {
            const auto fits = [&](const Sheet& sheet) {
                return glm::distance(cell_of(place) / cell_of(sheet.place), dvec2(1)) < 1e-4 &&
                       is_same_crs(place.crs_wkt, sheet.place.crs_wkt);
            };
            sheet_of.push_back(std::find_if(sheets_.begin(), sheets_.end(), fits) - sheets_.begin());
            if (sheet_of.back() == sheets_.size()) sheets_.push_back({place});
        }
        for (size_t i = 0; i < tiles.size(); ++i) sheets_[sheet_of[i]].tiles.push_back(prepared(tiles[i], places[i]));
    }

    Dataset make() {
        dvec2 finest(infinity);
        for (Sheet& sheet : sheets_) {
            sheet.joined = join(sheet.tiles);
            if (!is_same_crs(sheet.place.crs_wkt, crs_))
                sheet.place = stated_place(warped(sheet.joined, {"-t_srs", crs_}));
            finest = glm::min(finest, cell_of(sheet.place));
        }
        if (sheets_.size() == 1) return sheets_[0].joined;
        std::stable_sort(sheets_.begin(), sheets_.end(), [](const Sheet& a, const Sheet& b) {
            return glm::length(cell_of(a.place)) > 1.05 * glm::length(cell_of(b.place));
        });
        std::vector<Dataset> layers;
        for (const Sheet& sheet : sheets_) {
            std::vector<std::string> words;
            if (!is_same_crs(stated_place(sheet.joined).crs_wkt, crs_)) words = {"-t_srs", crs_};
            if (!words.empty() || glm::distance(cell_of(sheet.place) / finest, dvec2(1)) > 1e-4)
                words.insert(words.end(), {"-tr", fmt::format("{}", finest.x), fmt::format("{}", finest.y)});
            layers.push_back(words.empty() ? sheet.joined : warped(sheet.joined, words));
        }
        return join(layers);
    }

    /// The unit of the mosaic's values; 0 if no tile states one.
    double unit_m() const { return mixed_units_ ? 1 : unit_m_; }

    std::set<float> markers_found;

private:
    /// Moves tiles by whole turns of the globe, so that the widest gap between them is the one round the back.
    void bring_to_one_turn(std::vector<Georeference>& places) const {
        const double turn = turn_of_globe(crs_);
        if (turn == 0) return;
        std::vector<Georeference*> movable;
        for (Georeference& place : places)
            if (is_same_crs(place.crs_wkt, crs_)) movable.push_back(&place);
        const auto middle = [](const Georeference* place) { return place->map_from_cells(dvec2(place->size) / 2.0).x; };
        const auto turns_from = [&](double start, const Georeference* place) {
            return std::floor((middle(place) - start) / turn + 1e-9);
        };
        const auto span_from = [&](std::optional<double> start) {
            dvec2 ends(infinity, -infinity);
            for (const Georeference* place : movable) {
                const double x = middle(place) - (start ? turn * turns_from(*start, place) : 0);
                ends = {std::min(ends.x, x), std::max(ends.y, x)};
            }
            return ends.y - ends.x;
        };
        std::optional<double> best;
        for (const Georeference* place : span_from({}) > turn / 2 ? movable : std::vector<Georeference*>())
            if (span_from(middle(place)) < span_from(best) - 1e-6 * turn) best = middle(place);
        for (Georeference* place : movable)
            if (best) place->transform[0] -= turn * turns_from(*best, place);
    }

    /// A mosaic takes one sample type and unit, north up.
    Dataset prepared(const Candidate& tile, const Georeference& place) {
        Dataset made = encoded_ ? translated(tile.dataset, {}) : plain_heights(tile, place.size);
        if (!made) fail("{}: cannot join the mosaic: {}", tile.name, gdal_complaint());
        set_place(made, place);
        const auto& t = place.transform;
        return t[5] > 0 || t[1] < 0 || t[2] != 0 || t[4] != 0 ? warped(made, {}) : made;
    }

    /// Floats with NaN in every void, since resampling would smear any other mark.
    Dataset plain_heights(const Candidate& tile, ivec2 size) {
        constexpr int sampled_side = 256;
        GDALRasterBandH stored = GDALGetRasterBand(tile.dataset.get(), 1);
        const double own_unit_m = stated_unit_m(tile.dataset), factor = mixed_units_ && own_unit_m > 0 ? own_unit_m : 1,
                     scale = GDALGetRasterScale(stored, nullptr);
        int declared = 0;
        double marker = GDALGetRasterNoDataValue(stored, &declared);
        if (options_.nodata) std::tie(marker, declared) = std::pair(*options_.nodata, 1);
        if (!declared && sheets_.size() > 1) {
            const Grid<float> sample = read_thinned(stored, {{0, 0}, size}, glm::min(size, sampled_side), tile.name);
            for (const float found : find_void_markers(sample, std::abs(scale) * (own_unit_m > 0 ? own_unit_m : 1)))
                if (!declared && std::count(sample.begin(), sample.end(), found))
                    std::tie(marker, declared) = std::pair(*markers_found.insert(found).first, 1);
        }
        Dataset made = depending_on(own_dataset(VRTCreate(size.x, size.y)), {tile.dataset});
        GDALAddBand(made.get(), GDT_Float32, nullptr);
        auto& band = *static_cast<VRTSourcedRasterBand*>(GDALRasterBand::FromHandle(GDALGetRasterBand(made.get(), 1)));
        band.SetNoDataValue(no_value);
        auto* source = new VRTComplexSource;  // the band takes it over
        band.ConfigureSource(source, GDALRasterBand::FromHandle(stored), FALSE, 0, 0, size.x, size.y, 0, 0, size.x,
                             size.y);
        source->SetLinearScaling(GDALGetRasterOffset(stored, nullptr) * factor, scale * factor);
        if (GDALGetMaskFlags(stored) & GMF_PER_DATASET)
            source->SetUseMaskBand(true);
        else if (declared)
            source->SetNoDataValue(marker);
        band.AddSource(source);
        return made;
    }

    Dataset warped(const Dataset& source, std::vector<std::string> words) const {
        // Cubic, because bilinear would give coarse cells facets.
        words.insert(words.end(), {"-of", "VRT", "-novshift", "-r", encoded_ ? "near" : "cubic"});
        if (!encoded_) words.insert(words.end(), {"-ot", "Float32", "-dstnodata", "nan"});
        const std::shared_ptr<GDALWarpAppOptions> options(GDALWarpAppOptionsNew(gdal_words(words).data(), nullptr),
                                                          GDALWarpAppOptionsFree);
        GDALDatasetH handle = source.get();
        Dataset made = depending_on(own_dataset(GDALWarp("", nullptr, 1, &handle, options.get(), nullptr)), {source});
        if (!made) fail("{}: a tile cannot join the mosaic: {}", shown_, gdal_complaint());
        return made;
    }

    Dataset join(const std::vector<Dataset>& tiles) const {
        std::vector<GDALDatasetH> handles;
        for (const Dataset& tile : tiles) handles.push_back(tile.get());
        std::vector<std::string> words{"-strict", "-resolution", "highest", "-allow_projection_difference"};
        if (!encoded_) words.insert(words.end(), {"-vrtnodata", "nan"});
        if (GDALGetRasterCount(handles[0]) == 3) words.emplace_back("-addalpha");
        const std::shared_ptr<GDALBuildVRTOptions> options(GDALBuildVRTOptionsNew(gdal_words(words).data(), nullptr),
                                                           GDALBuildVRTOptionsFree);
        Dataset made = depending_on(
            own_dataset(GDALBuildVRT("", int(handles.size()), handles.data(), nullptr, options.get(), nullptr)), tiles);
        if (!made) fail("{}: the tiles do not make a mosaic: {}", shown_, gdal_complaint());
        return made;
    }

    const ImportOptions& options_;
    std::string shown_, crs_;
    bool encoded_, mixed_units_ = false;
    double unit_m_;
    std::vector<Sheet> sheets_;
};

}  // namespace

Dataset mosaic_of(const std::vector<Candidate>& tiles, const ImportOptions& options, const std::string& shown,
                  std::vector<Guess>& guesses) {
    MosaicMaker maker(tiles, options, shown);
    Dataset mosaic = maker.make();
    for (const float marker : maker.markers_found)
        guesses.push_back({fmt::format("{} taken as void", marker), "nodata"});
    GDALRasterBandH band = GDALGetRasterBand(mosaic.get(), 1), first = GDALGetRasterBand(tiles[0].dataset.get(), 1);
    GDALSetRasterUnitType(band, maker.unit_m() > 0 ? fmt::format("{} m", maker.unit_m()).c_str() : "");
    GDALSetDescription(band, GDALGetDescription(first));
    for (const char* key : {"positive", "standard_name", "long_name", "NETCDF_VARNAME"})
        GDALSetMetadataItem(band, key, metadata_of(first, key).c_str(), nullptr);
    return mosaic;
}

}  // namespace scree
