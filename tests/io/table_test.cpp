#include "fields/climate.hpp"
#include "fields/stations.hpp"
#include "io/point_cloud.hpp"
#include "io/text.hpp"
#include "rasters.hpp"

namespace scree {
namespace {

/// Every table given to this describes the same station.
StationRemarks expect_the_station(const std::string& text) {
    StationRemarks remarks;
    const std::vector<Station> stations = parse_stations(text, "s.csv", &remarks);
    EXPECT_EQ(stations.size(), 1U) << text;
    EXPECT_LT(glm::distance(stations[0].lon_lat_deg, dvec2(-105.5, -40.25)), 1e-9) << text;
    EXPECT_NEAR(stations[0].elevation_m, 1524, 0.01) << text;
    EXPECT_NEAR(stations[0].temperature_c, 5, 0.01) << text;
    EXPECT_NEAR(stations[0].rainfall_mm, 762, 0.5) << text;
    return remarks;
}

std::string for_each_month(const std::function<std::string(int)>& text_of) {
    std::string text;
    for (int month = 1; month <= 12; ++month) text += text_of(month);
    return text;
}

}  // namespace

TEST(Table, SpreadsheetHabitsGiveTheSameStations) {
    for (const char* text :
         {"lon,lat,elevation_m,mean_temp_c\n11.25,46.5,1200,-3.5\n",
          "\xef\xbb\xbfOf 2020\r\n\r\nLongitude;LAT;Elev (m);Temp [°C];\r\n11,25;46,5;1.200;-3,5;\r\n;;\r\n",
          "name\ttemp\talt\tlat\tlon\n\"a\tb\nc\"\t−3.5\t1 200\t46.5\t11.25",
          "lon,lat,z,temp\n\"11.25\", 46.5 ,\"1,200\",-3.5\n", "lon  lat  elev  temp\n11.25  46.5  1200  -3.5\n"}) {
        const std::vector<Station> stations = parse_stations(text, "s.csv");
        ASSERT_EQ(stations.size(), 1U) << text;
        EXPECT_EQ(dvec4(stations[0].lon_lat_deg, stations[0].elevation_m, stations[0].temperature_c),
                  dvec4(11.25, 46.5, 1200, -3.5))
            << text;
    }
}

TEST(Table, WhatIsAmbiguousOrWrongNamesItsLine) {
    const auto error_in = [](const std::string& rows) {
        return error_of([&] { parse_stations("lon;lat;elevation_m;mean_temp_c\n" + rows, "s.csv"); });
    };
    EXPECT_THAT(error_in("11;46;1,200;3\n"), AllOf(HasSubstr("s.csv:2"), HasSubstr("thousands")));
    EXPECT_THAT(error_in("11;46;1200;3\n11;46;high;3\n"), AllOf(HasSubstr("s.csv:3"), HasSubstr("'high'")));
    EXPECT_THAT(error_in("11;146;1200;3\n"), HasSubstr("lat is 146"));
    EXPECT_THAT(error_in("11;46;1200;3;5\n"), HasSubstr("5 cells"));
    EXPECT_THAT(error_in(""), HasSubstr("no rows"));
    EXPECT_THAT(error_of([] { parse_stations("lon,lat\n1,2\n", "s.csv"); }), HasSubstr("no column 'elevation_m'"));
}

TEST(Table, UnitsHemispheresAndFootersGiveTheSameStation) {
    for (const char* text :
         {"Longitude,Latitude,Elevation (ft),Temperature (°F),Precipitation (in)\n-105.5,-40.25,5000,41,30\n",
          "X,Y,ElevFt,TempK,Rain cm\n-105.5,-40.25,5000,278.15,76.2\n",
          "lon,lat,elevation,temp,precip\ndeg W,°S,feet,deg F,inches per year\n105.5,40.25,5000,41,30\n",
          ("lon;lat;Altitude (m a.s.l.);Mean annual temperature 1991-2020 [°C];Total rainfall (mm/year)\n"
           "105,5° W;S 40,25;1524;5;762\nMean;;1524;5;762\n\nSource: the survey; 2020; all rights; kept; by us; "
           "only\n"),
          "lon,lat,z,temp,precip\n105°30'00\"W,40° 15′ S,5000 ft,41 °F,30 in\n",
          "name,lon,lat,z,temp,precip\na,-105.5,-40.25,1524,5,762\nb,-105,-40,-999.9,5,762\nFrom the yearbook\n",
          "lon lat Elevation (in feet) temp precip\n-105.5 -40.25 5000 5 762\n"})
        expect_the_station(text);
    EXPECT_THAT(expect_the_station("lon,lat,z,Temp (°F),precip\n-105.5,-40.25,1524,41,762").columns,
                HasSubstr("mean_temp_c from 'Temp (°F)' in °F"));
    StationRemarks remarks;
    parse_stations("lon;lat;z;temp\n11;46;1.200;3\n", "s.csv", &remarks);
    EXPECT_THAT(remarks.warnings, ElementsAre(HasSubstr("not thousands")));
    for (const std::string mark : {"NA", "--", "M", "?", "-999.9", "9999.9", "-99", "#N/A", ""})
        EXPECT_TRUE(std::isnan(
            parse_stations("lon,lat,z,temp (F),precip\n1,2,3," + mark + ",500\n", "s.csv").at(0).temperature_c))
            << mark;
}

TEST(Table, MonthsAndYearsBecomeOneStationsAnnualFigures) {
    const std::string head = "lon,lat,z", place = "-105.5,-40.25,1524";
    const auto temperature = [](int month) { return fmt::format(",{}", month - 1.5); };
    const auto rain = [](int month) { return fmt::format(",{}", 57 + month); };
    const auto name = [](int month) {
        return split("Jan Feb Mar Apr May June Jul Aug Sept Oct Nov Dec", ' ')[month - 1];
    };
    const auto rows = [&](const std::function<std::string(int)>& date) {
        return for_each_month([&](int m) { return place + "," + date(m) + temperature(m) + rain(m) + "\n"; });
    };
    const std::string dated = head + ",date,tavg,prcp\n",
                      first_year = rows([](int m) { return fmt::format("2020-{:02}", m); });
    expect_the_station(dated + first_year + place + ",2021-01" + temperature(1) + rain(1));
    expect_the_station(dated + rows([](int m) { return fmt::format("01/{:02}/2020", m); }));
    expect_the_station(dated + rows([](int m) { return fmt::format("{}/1/2020", m); }));
    expect_the_station(dated + rows([](int m) { return fmt::format("2020{:02}", m); }));
    expect_the_station(head + ",year,month,tavg,prcp\n" + rows([&](int m) { return "2020," + name(m); }));
    expect_the_station(dated + place + ",2019,4,700\n" + place + ",2020,NA,824\n" + place + ",2021,6,\n");
    std::string daily = dated;
    for (int day = 0; day < 12 * 28; ++day)
        daily += fmt::format("{},2020-{:02}-{:02},5,{}\n", place, day / 28 + 1, day % 28 + 1, 762 / 365.25);
    EXPECT_THAT(expect_the_station(daily).columns, HasSubstr("336 daily rows make 1 stations"));

    expect_the_station(head + for_each_month([](int m) { return fmt::format(",tavg_{:02}", m); }) +
                       for_each_month([&](int m) { return "," + name(m) + " (mm)"; }) + "\n" + place +
                       for_each_month(temperature) + for_each_month(rain));
    const std::string bare = for_each_month([&](int m) { return "," + name(m); }) + "\n";
    expect_the_station(head + ",element" + bare + place + ",TAVG" + for_each_month(temperature) + "\n" + place +
                       ",PRCP" + for_each_month(rain));
    EXPECT_THAT(expect_the_station(head + ",temp" + bare + place + ",5" + for_each_month(rain)).warnings,
                ElementsAre(HasSubstr("taken for rainfall")));
    EXPECT_THAT(error_of([&] { parse_stations(dated + first_year.substr(first_year.find('\n')), "s.csv"); }),
                HasSubstr("all twelve months"));
}

TEST(Table, ImplausibleOrFarStationsGetAWarningThatNamesTheFile) {
    const TemporaryFolder folder;
    const Georeference place = utm_place({20, 20}, 30);
    const TerrainPtr terrain = terrain_from_grid(heights_of(place, hills_m), place);
    const auto reports = [&](const std::string& row) {
        const Climate climate{folder.write("s.csv", "lon,lat,elevation,temp,precip\n" + row)};
        return temperature_field(*terrain, climate).report + rainfall_field(*terrain, climate).report;
    };
    EXPECT_THAT(reports("9.1,46.4,1500,4,900"),
                AllOf(HasSubstr("s.csv: lon from"), testing::Not(HasSubstr("warning"))));
    EXPECT_THAT(reports("9.1,46.4,1500,39,900"), HasSubstr("s.csv: warning: an annual mean of 39"));
    EXPECT_THAT(reports("9.1,46.4,6500,4,900"), HasSubstr("Elevation (ft)"));
    EXPECT_THAT(reports("9.1,46.4,1500,4,35"), HasSubstr("s.csv: warning: 35 mm"));
    EXPECT_THAT(reports("46.4,9.1,1500,4,900"), AllOf(HasSubstr("warning: the nearest station"), HasSubstr("swapped")));
}

TEST(Table, OtherColumnsInAnyOrderNeverShiftTheHeights) {
    Random random(5);
    for (int round = 0; round < 200; ++round) {
        std::vector<std::pair<std::string, std::string>> columns{
            {"Easting (m)", "12.5"}, {"Northing", "-7.25"}, {"Elev (ft)", "100"}, {"gps time", "5.5"},
            {"Point No", "1"},       {"code", ""},          {"intensity", "120"}};
        for (int i = int(columns.size()) - 1; i > 0; --i) std::swap(columns[i], columns[random.below(i + 1)]);
        const char separator = ",;\t| "[round % 5];
        std::string header, row;
        for (const auto& [heading, cell] : columns) {
            header += heading + separator;
            row += cell + separator;
        }
        const std::string text = fmt::format("{0}\n{1}\n{1}\n", header, row);
        std::vector<dvec3> points;
        const std::string error = error_of([&] { points = parse_point_cloud(text, "p.csv").cloud.points; });
        if (separator == ' ' && points.empty()) {
            EXPECT_THAT(error, HasSubstr("p.csv:2")) << text;
            continue;
        }
        ASSERT_EQ(points.size(), 2U) << text << error;
        ASSERT_LT(glm::distance(points[1], {12.5, -7.25, 30.48}), 1e-9) << text;
    }
    EXPECT_THAT(error_of([] { parse_point_cloud("x y z intensity\n1 2 3 120\n1 2 120\n", "p.xyz"); }),
                HasSubstr("p.xyz:3"));
    EXPECT_THAT(error_of([] { parse_point_cloud("x,y,intensity,class\n1,2,3,4\n", "p.csv"); }),
                HasSubstr("no column 'z'"));
}

}  // namespace scree
