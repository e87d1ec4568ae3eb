#include "download/place_request.hpp"

#include "download/elevation_tiles.hpp"
#include "download/scene_choice.hpp"
#include "rasters.hpp"

namespace scree {

TEST(PlaceRequest, GridsAreSquaresRoundThePlaceAnywhere) {
    Random random(18);
    for (int i = 0; i < 8; ++i) {
        const PlaceRequest request{{i ? random.uniform(-180, 180) : -179.99, random.uniform(-84, 84)},
                                   random.uniform(1, 80)};
        const Georeference heights = request.elevation_grid(), image = request.image_grid();
        EXPECT_LT(glm::distance(cells_on(heights, {request.lon_lat_deg}, lon_lat_crs)[0], dvec2(heights.size) / 2.0),
                  2);
        EXPECT_NEAR(heights.longest_side_m(), 1000 * request.extent_km, 120);
        EXPECT_EQ(heights.map_from_cells(heights.size), image.map_from_cells(image.size));
        EXPECT_LE(image.size.x, limits::guide_side);
        const dvec4 box = lon_lat_box(heights);
        EXPECT_TRUE(box.x >= -180 && box.x < box.z && box.z < box.x + 10 && box.y < request.lon_lat_deg.y &&
                    request.lon_lat_deg.y < box.w);
    }
}

TEST(PlaceRequest, AGridIsInTheUtmZoneOfItsPlaceAndHemisphere) {
    EXPECT_EQ((PlaceRequest{{7.659, 45.976}, 20}.elevation_grid().crs_wkt), crs_as_wkt("EPSG:32632"));
    EXPECT_EQ((PlaceRequest{{-73, -50.97}, 20}.elevation_grid().crs_wkt), crs_as_wkt("EPSG:32718"));
}

TEST(PlaceRequest, DatesTilesSummersAndLinks) {
    EXPECT_EQ(parse_dates("2024-2"), "2024-02-01/2024-02-29");
    EXPECT_EQ(parse_dates("2021/2023-07-09"), "2021-01-01/2023-07-09");
    for (const char* text : {"", "July", "2023-02-29", "2024/2023", "24-07", "2023/2024/2025"})
        EXPECT_FALSE(parse_dates(text)) << text;
    EXPECT_EQ(elevation_tile_name({-73, -51}), "Copernicus_DSM_COG_10_S51_00_W073_00_DEM");
    EXPECT_EQ(elevation_tile_name({180, 0}), "Copernicus_DSM_COG_10_N00_00_W180_00_DEM");
    EXPECT_EQ(summers_at(46, 2025)[1], "2024-07-01/2024-09-15");
    EXPECT_EQ(summers_at(-51, 2025)[0], "2025-01-01/2025-03-15");
    EXPECT_EQ(web_address("../b.tif", "https://host.example/v1/a/search"), "https://host.example/v1/b.tif");
    for (const char* link : {"s3://bucket/a.tif", "file:///a.tif", "ftp://host.example/a.tif", ""})
        EXPECT_FALSE(web_address(link, "https://host.example/search")) << link;
}

}  // namespace scree
