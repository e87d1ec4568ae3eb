// Point clouds from photographs, after section 3.1 of Andújar et al. (2014), with COLMAP in place of Bundler and PMVS.
// Short overlapping runs are reconstructed apart. Each is placed by its GPS tags, and then settled on the terrain by
// iteratively reweighted least squares.

#include <map>
#include <span>

#include "core/grid_filters.hpp"
#include "core/limits.hpp"
#include "io/process.hpp"
#include "io/projection.hpp"
#include "io/text.hpp"
#include "road/cloud_sources.hpp"
#include "terrain/ground.hpp"

namespace scree {
namespace {

// As in section 3.1 of Andújar et al. (2014).
constexpr size_t photos_per_run = 12, photos_shared = 2;

struct PlacedPhoto {
    Path file;
    dvec3 position_m;
};

std::vector<PlacedPhoto> placed_photos(const Path& folder, const Georeference& place) {
    if (place.crs_wkt.empty())
        fail("{}: the terrain has no CRS, so photographs cannot be placed on it; give --crs", folder.string());
    std::error_code error;
    std::vector<Path> files(std::filesystem::directory_iterator(folder, error), {});
    if (error) fail("{}: {}", folder.string(), error.message());
    std::sort(files.begin(), files.end());
    std::vector<PlacedPhoto> photos;
    for (const Path& file : files) {
        if (extension_of(file) != ".jpg" && extension_of(file) != ".jpeg") continue;
        const dvec3 gps = read_gps_position(file);
        photos.push_back({std::filesystem::absolute(file),
                          {place.frame_from_cells(cells_on(place, {dvec2(gps)}, lon_lat_crs)[0]), gps.z}});
    }
    if (photos.size() < 3) fail("{}: has {} JPEG photographs, and it takes at least 3", folder.string(), photos.size());
    return photos;
}

/// One run of COLMAP in a folder of its own.
class ColmapRun {
public:
    ColmapRun(Path folder, const Progress& progress) : folder_(std::move(folder)), progress_(progress) {}

    PointCloud reconstruct(std::span<const PlacedPhoto> photos, double share_done) const {
        // Numbered links, because COLMAP's lists cannot hold names with spaces.
        std::string positions;
        for (const char* part : {"images", "sparse", "placed"}) std::filesystem::create_directories(folder_ / part);
        for (size_t i = 0; i < photos.size(); ++i) {
            const std::string name = fmt::format("{:04}.jpg", i);
            std::filesystem::create_symlink(photos[i].file, folder_ / "images" / name);
            positions += fmt::format("{} {} {} {}\n", name, photos[i].position_m.x, photos[i].position_m.y,
                                     photos[i].position_m.z);
        }
        write_file(folder_ / "positions.txt", positions);
        const std::string database = folder_ / "database.db", images = folder_ / "images", placed = folder_ / "placed",
                          dense = folder_ / "dense";
        const auto colmap = [&](std::vector<std::string> words) {
            progress_.step("COLMAP " + words[0], share_done);
            words = in_own_spelling(std::move(words));
            words.insert(words.begin(), "colmap");
            if (!run_program(words, progress_, folder_ / "log"))
                fail("COLMAP's {} failed on the photographs from {}: {}", words[1], photos[0].file.string(),
                     last_log_line());
        };
        colmap({"feature_extractor", "--database_path", database, "--image_path", images, "--ImageReader.single_camera",
                "1", "--SiftExtraction.use_gpu", "0", "--SiftExtraction.max_image_size", "1600",
                "--SiftExtraction.first_octave", "0"});
        colmap({"exhaustive_matcher", "--database_path", database, "--SiftMatching.use_gpu", "0"});
        colmap({"mapper", "--database_path", database, "--image_path", images, "--output_path", folder_ / "sparse",
                "--Mapper.min_model_size", "3"});
        colmap({"model_aligner", "--input_path", folder_ / "sparse/0", "--output_path", placed, "--ref_images_path",
                folder_ / "positions.txt", "--ref_is_gps", "0", "--alignment_type", "custom",
                "--robust_alignment_max_error", "5"});
        Path points = folder_ / "placed/points3D.bin";
        if (has_cuda()) {
            colmap({"image_undistorter", "--image_path", images, "--input_path", placed, "--output_path", dense});
            colmap({"patch_match_stereo", "--workspace_path", dense});
            colmap({"stereo_fusion", "--workspace_path", dense, "--output_path", points = folder_ / "fused.ply"});
        }
        return parse_point_cloud(read_file(points, limits::cloud_bytes), points).cloud;
    }

private:
    /// COLMAP renames its options now and then, and refuses the old names. Its help tells which it has.
    std::vector<std::string> in_own_spelling(std::vector<std::string> words) const {
        static const std::map<std::string, std::string> later_names{
            {"--robust_alignment_max_error", "--alignment_max_error"},
            {"--SiftExtraction.use_gpu", "--FeatureExtraction.use_gpu"},
            {"--SiftExtraction.max_image_size", "--FeatureExtraction.max_image_size"},
            {"--SiftMatching.use_gpu", "--FeatureMatching.use_gpu"}};
        if (std::none_of(words.begin(), words.end(), [](auto& word) { return later_names.contains(word); }))
            return words;
        run_program({"colmap", words[0], "--help"}, progress_, folder_ / "log");
        const std::string help = file_start(folder_ / "log", 1 << 20);
        for (std::string& word : words)
            if (later_names.contains(word) && help.find(later_names.at(word)) != std::string::npos)
                word = later_names.at(word);
        return words;
    }

    bool has_cuda() const {
        return run_program({"colmap", "help"}, progress_, folder_ / "log") &&
               file_start(folder_ / "log", 400).find("with CUDA") != std::string::npos;
    }

    std::string last_log_line() const { return split(trimmed(file_start(folder_ / "log", 1 << 24)), '\n').back(); }

    Path folder_;
    const Progress& progress_;
};

/// GPS heights are out by metres, and cameras along a line leave the roll about it open. So the cloud is sheared to
/// lie on the terrain as a whole, by a plane fitted with less and less heed to what stands above it.
void settle_on_terrain(PointCloud& cloud, const Terrain& terrain) {
    std::vector<dvec3> gaps;
    dvec2 centre(0);
    for (size_t i = 0; i < cloud.points.size(); i += 1 + cloud.points.size() / 20'000)
        if (const dvec2 cells = terrain.place.cells_from_frame(cloud.points[i]); terrain.place.contains(cells))
            gaps.emplace_back(dvec2(cloud.points[i]), cloud.points[i].z - sample_heights(terrain, {cells})[0]);
    if (gaps.empty()) fail("the photographs show no ground of this terrain");
    for (const dvec3 gap : gaps) centre += dvec2(gap) / double(gaps.size());
    dvec3 plane(0);
    for (int round = 0; round < 30; ++round) {
        glm::dmat3 normal(1e-6);
        dvec3 right(0);
        for (const dvec3 gap : gaps) {
            const dvec3 terms(1, dvec2(gap) - centre);
            const double above_m = gap.z - glm::dot(plane, terms),
                         weight = round == 0 ? 1 : (above_m > 0 ? 0.5 : 1) / (0.1 + std::abs(above_m));
            normal += weight * glm::outerProduct(terms, terms);
            right += weight * gap.z * terms;
        }
        plane = glm::inverse(normal) * right;
    }
    for (dvec3& point : cloud.points) point.z -= glm::dot(plane, dvec3(1, dvec2(point) - centre));
    PointCloud on_terrain;
    for (size_t i = 0; i < cloud.points.size(); ++i) {
        if (!terrain.place.contains(terrain.place.cells_from_frame(cloud.points[i]))) continue;
        on_terrain.points.push_back(cloud.points[i]);
        if (!cloud.colours.empty()) on_terrain.colours.push_back(cloud.colours[i]);
    }
    cloud = std::move(on_terrain);
}

}  // namespace

std::vector<PointCloud> reconstruct_photos(const Path& folder, const Terrain& terrain, const Progress& progress) {
    if (!is_installed("colmap")) fail("points from photographs need COLMAP: install it (apt install colmap)");
    const std::vector<PlacedPhoto> photos = placed_photos(folder, terrain.place);
    const DraftFolder scratch(cache_folder());
    std::vector<PointCloud> clouds;
    for (size_t next = 0; next == 0 || next + photos_shared < photos.size(); next += photos_per_run - photos_shared) {
        // A last run that would be short reaches further back.
        const size_t count = std::min(photos_per_run, photos.size()), first = std::min(next, photos.size() - count);
        PointCloud& cloud = clouds.emplace_back(
            ColmapRun(scratch.path() / std::to_string(next), progress)
                .reconstruct(std::span(photos).subspan(first, count), double(next) / double(photos.size())));
        settle_on_terrain(cloud, terrain);
        progress.note(
            fmt::format("photographs {} to {} gave {} points", first + 1, first + count, cloud.points.size()));
    }
    return clouds;
}

}  // namespace scree
