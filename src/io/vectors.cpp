#include "io/vectors.hpp"

#include <gdal_alg.h>
#include <ogr_api.h>

#include <functional>

#include "core/error.hpp"
#include "io/gdal_access.hpp"
#include "io/projection.hpp"
#include "io/raster.hpp"
#include "io/text.hpp"

namespace scree {
namespace {

/// Visits each feature's name and its geometry in the terrain's CRS.
void for_each_geometry(const Path& path, const Georeference& terrain,
                       const std::function<void(const std::string&, OGRGeometryH)>& visit) {
    const Dataset dataset = open_dataset(path, GDAL_OF_VECTOR);
    const Crs terrain_crs = parse_crs(terrain.crs_wkt);
    for (int i = 0; i < GDALDatasetGetLayerCount(dataset.get()); ++i) {
        OGRLayerH layer = GDALDatasetGetLayer(dataset.get(), i);
        // GPX lists every vertex of its lines again as a point.
        if (const std::string_view name = OGR_L_GetName(layer); name == "track_points" || name == "route_points")
            continue;
        OGRSpatialReferenceH crs = OGR_L_GetSpatialRef(layer);
        const std::shared_ptr<void> transformation(
            crs && terrain_crs ? OCTNewCoordinateTransformation(crs, terrain_crs.get()) : nullptr,
            OCTDestroyCoordinateTransformation);
        while (OGRFeatureH next = OGR_L_GetNextFeature(layer)) {
            const std::shared_ptr<void> feature(next, OGR_F_Destroy);
            OGRGeometryH geometry = OGR_F_GetGeometryRef(next);
            if (!geometry) continue;
            // GeoJSON with no CRS claims degrees, even where its numbers cannot be.
            OGREnvelope box;
            OGR_G_GetEnvelope(geometry, &box);
            const bool false_degrees =
                crs && OSRIsGeographic(crs) && (std::abs(box.MaxX) > 360 || std::abs(box.MaxY) > 90);
            if (transformation && !false_degrees && OGR_G_Transform(geometry, transformation.get()) != OGRERR_NONE)
                continue;
            const int name_field = OGR_F_GetFieldIndex(next, "name");
            visit(name_field < 0 ? "" : valid_utf8(OGR_F_GetFieldAsString(next, name_field)), geometry);
        }
    }
}

void collect_shapes(const std::string& name, OGRGeometryH geometry, const Georeference& terrain,
                    std::vector<Shape>& shapes) {
    for (int i = 0; i < OGR_G_GetGeometryCount(geometry); ++i)
        collect_shapes(name, OGR_G_GetGeometryRef(geometry, i), terrain, shapes);
    Shape shape{name};
    for (int i = 0; i < OGR_G_GetPointCount(geometry); ++i) {
        const dvec2 cells = terrain.cells_from_map({OGR_G_GetX(geometry, i), OGR_G_GetY(geometry, i)});
        if (std::isfinite(cells.x + cells.y)) shape.cells.push_back(cells);
    }
    if (!shape.cells.empty()) shapes.push_back(std::move(shape));
}

}  // namespace

std::vector<Shape> read_shapes(const Path& path, const Georeference& terrain) {
    std::vector<Shape> shapes;
    for_each_geometry(path, terrain, [&](const std::string& name, OGRGeometryH geometry) {
        collect_shapes(name, geometry, terrain, shapes);
    });
    if (shapes.empty()) fail("{}: holds no points, lines or polygons", path.string());
    return shapes;
}

Grid<uint8_t> read_mask(const Path& path, const Georeference& terrain, const Window& window,
                        const std::string& only_named) {
    require_file(path);
    Grid<uint8_t> mask(window.size);
    if (only_named.empty() && try_open(std::filesystem::absolute(path))) {
        const Grid<float> values = Raster(path, terrain).read(window, 1, Resampling::nearest)[0];
        for (size_t i = 0; i < mask.count(); ++i) mask[i] = std::abs(values[i]) > 0;
        return mask;
    }
    Georeference place = terrain.resampled(window);
    place.crs_wkt.clear();
    const Dataset canvas = memory_dataset(place, 1, GDT_Byte);
    bool failed = false;
    for_each_geometry(path, terrain, [&](const std::string& name, OGRGeometryH geometry) {
        if (!only_named.empty() && lower_case(name) != only_named) return;
        int band = 1;
        double inside = 1;
        failed |= GDALRasterizeGeometries(canvas.get(), 1, &band, 1, &geometry, nullptr, nullptr, &inside, nullptr,
                                          nullptr, nullptr) != CE_None;
    });
    const ivec2 size = window.size;
    if (failed || GDALRasterIO(GDALGetRasterBand(canvas.get(), 1), GF_Read, 0, 0, size.x, size.y, mask.data(), size.x,
                               size.y, GDT_Byte, 0, 0) != CE_None)
        fail("{}: its polygons cannot be drawn: {}", path.string(), gdal_complaint());
    return mask;
}

}  // namespace scree
