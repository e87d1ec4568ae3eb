// Annual means from a table of stations in whatever shape it comes: a row for each year, month or day, or a column for
// each month. Rows at one position and height make a station, and their dates tell the period. Values are averaged by
// month before the year is, so that a season with more rows counts for no more.

#include <map>
#include <set>
#include <utility>

#include "core/error.hpp"
#include "core/limits.hpp"
#include "fields/stations.hpp"
#include "io/table.hpp"
#include "io/text.hpp"

namespace scree {
namespace {

constexpr std::array<const char*, 12> month_names{"january",   "february", "march",    "april",
                                                  "may",       "june",     "july",     "august",
                                                  "september", "october",  "november", "december"};
constexpr std::array<double, 12> days_in_month{31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};

/// The table's columns. Twelve of monthly temperature and twelve of rainfall follow them.
enum StationColumn : size_t {
    lon_column,
    lat_column,
    elevation_column,
    temperature_column,
    rainfall_column,
    zone_column,
    date_column,
    month_column,
    day_column,
    element_column,
    first_monthly_column
};

size_t monthly_column(size_t measurement, int month) {
    return first_monthly_column + 12 * (measurement - temperature_column) + month;
}

std::vector<Column> station_columns() {
    const auto named = [](const char* names) { return split(names, ' '); };
    const std::vector<double> marks{-99999, -32768, -9999.99, -9999.9, -9999, -8888, -7777, -6666,  -999.99,
                                    -999.9, -999,   -99.99,   -99.9,   -99,   999.9, 9999,  9999.9, 99999};
    const std::vector<double> height_marks{-99999, -32768, -9999.9, -9999, -999.99, -999.9, -999, 9999, 9999.9, 99999};
    std::vector<Column> columns{
        {named("lon longitude long lng x"), true, true, Quantity::east, true, {-9999, -999, -999.9}},
        {named("lat latitude y"), true, true, Quantity::north, true, {-9999, -999, -999.9, -99.9, -99}},
        {named("elevation_m elevation elev altitude alt height ele z"), true, true, Quantity::length, true,
         height_marks},
        {named("mean_temp_c mean_temp mean_temperature temperature temp tmean tavg tave mat bio1"), false, true,
         Quantity::temperature, true, marks},
        {named("annual_precip_mm annual_precip annual_precipitation precipitation precip rainfall prcp rain prec ppt "
               "bio12"),
         false, true, Quantity::rainfall, true, marks}};
    for (const char* names :
         {"zone", "date year_month time period", "month mon mo", "day", "element variable parameter"})
        columns.push_back({named(names), false, false});
    for (const size_t measurement : {temperature_column, rainfall_column})
        for (int month = 0; month < 12; ++month) {
            Column column = columns[measurement];
            std::vector<std::string> words = std::exchange(column.names, {});
            words.emplace_back(measurement == temperature_column ? "t" : "p");
            const std::string name = month_names[month], brief = name.substr(0, 3);
            for (const std::string& word : words)
                for (const std::string& when :
                     {brief, name, fmt::format("{:02}", month + 1), std::to_string(month + 1)})
                    column.names.insert(column.names.end(), {fmt::format("{}_{}", when, word), word + when});
            column.names.insert(column.names.end(), {brief, name, name.substr(0, 4)});
            columns.push_back(column);
        }
    return columns;
}

/// The parts of a row's date, as they are written. A year is told by its four digits.
struct DateParts {
    std::vector<int> others;
    bool month_is_first = true;
};

DateParts date_parts_of(const TableRow& row) {
    DateParts parts;
    bool year_seen = false, month_named = false;
    const bool apart = !row.texts[month_column].empty();
    for (const std::string& word :
         words_in(apart ? row.texts[month_column] + " " + row.texts[day_column] : row.texts[date_column])) {
        const auto named = std::find_if(month_names.begin(), month_names.end(), [&](std::string_view name) {
            return word.size() >= 3 && name.starts_with(word);
        });
        const size_t digits = std::min(word.find_first_not_of("0123456789"), word.size());
        const auto number = [&](size_t at) { return std::atoi(word.substr(at, 2).c_str()); };
        if (named != month_names.end()) {
            parts.others.insert(parts.others.begin(), int(named - month_names.begin()) + 1);
            month_named = true;
        } else if (digits == 1 || digits == 2) {
            parts.month_is_first &= year_seen || apart;
            parts.others.push_back(number(0));
        } else if (!year_seen && (digits == 4 || digits == 6 || digits == 8)) {
            year_seen = true;
            for (size_t at = 4; at < digits; at += 2) parts.others.push_back(number(at));
        }
    }
    parts.month_is_first |= month_named;
    parts.others.resize(2);
    return parts;
}

/// Month from 1, and day; 0 where there is none.
std::vector<ivec2> dates_of(const std::vector<TableRow>& rows) {
    std::vector<ivec2> dates;
    std::set<int> firsts, seconds;
    bool settled = true;
    for (const TableRow& row : rows) {
        const DateParts parts = date_parts_of(row);
        dates.emplace_back(parts.others[0], parts.others[1]);
        firsts.insert(parts.others[0]);
        seconds.insert(parts.others[1]);
        settled &= parts.month_is_first;
    }
    // In 01/02/2020, the month is the part that stays within 12, and of two such the one that varies.
    const bool day_first =
        !settled && *seconds.rbegin() <= 12 && (*firsts.rbegin() > 12 || seconds.size() > firsts.size());
    for (ivec2& date : dates) {
        if (day_first) std::swap(date.x, date.y);
        if (date.x > 12) date = {0, 0};
    }
    return dates;
}

struct RunningMean {
    double sum = 0, count = 0;

    void add(double value) {
        if (!std::isnan(value)) std::tie(sum, count) = std::pair(sum + value, count + 1);
    }
    double value() const { return count > 0 ? sum / count : no_value; }
};

/// One measurement of one station, over all its rows.
struct Record {
    RunningMean yearly;
    std::array<RunningMean, 12> monthly;
};

class StationTable {
public:
    StationTable(std::string_view bytes, const std::string& name)
        : name_(name), columns_(station_columns()), table_(bytes, columns_, name) {
        table_.for_each_row([&](const TableRow& row) {
            if (std::isnan(row.numbers[lon_column] + row.numbers[lat_column] + row.numbers[elevation_column]))
                return void(++unplaced_rows_);
            for (const size_t column : {lon_column, lat_column, elevation_column})
                require_plausible(row.numbers[column], column, row.line);
            const auto [found, fresh] = station_at_.try_emplace(
                {row.numbers[lon_column], row.numbers[lat_column], row.numbers[elevation_column]}, rows_of_.size());
            if (fresh) rows_of_.emplace_back();
            rows_of_[found->second].push_back(rows_.size());
            rows_.push_back({row.line, row.numbers, {row.texts.begin(), row.texts.begin() + first_monthly_column}});
        });
        if (rows_.empty()) fail("{}: no station has a lon, a lat and an elevation_m", name);
        remarks = {table_.describe(zone_column + 1), table_.warnings};
        if (unplaced_rows_ > 0)
            remarks.warnings.push_back(
                fmt::format("{} rows lack a position or a height, and are left out", unplaced_rows_));
        find_period();
        for (const size_t measurement : {temperature_column, rainfall_column}) describe_months(measurement);
    }

    std::vector<Station> stations() {
        std::vector<Station> all;
        for (const std::vector<size_t>& rows : rows_of_) {
            const TableRow& first = rows_[rows[0]];
            all.push_back({{first.numbers[lon_column], first.numbers[lat_column]},
                           first.numbers[elevation_column],
                           annual(rows, temperature_column),
                           annual(rows, rainfall_column),
                           first.texts[zone_column]});
        }
        if (std::all_of(all.begin(), all.end(), [](auto& station) {
                return std::isnan(station.temperature_c) && std::isnan(station.rainfall_mm);
            }))
            fail("{}: no station has a mean_temp_c or an annual_precip_mm{}", name_,
                 incomplete_ > 0 ? " for all twelve months" : "");
        if (incomplete_ > 0)
            remarks.warnings.push_back(
                fmt::format("{} records lack a month of the year, and are left out", incomplete_));
        return all;
    }

    StationRemarks remarks;

private:
    enum class Period { year, month, day };

    void require_plausible(double number, size_t column, int line) const {
        const dvec2 plausible[] = {{-360, 360}, {-90, 90}, {-500, 9000}, {-70, 50}, {0, 30'000}};
        const char* hints[] = {"", "", "; for feet, head it 'Elevation (ft)'",
                               "; for another unit, head it like 'Temperature (°F)'", ""};
        if (number < plausible[column].x || number > plausible[column].y)
            fail("{}:{}: {} is {}, outside {} to {}{}", name_, line, columns_[column].names[0], number,
                 plausible[column].x, plausible[column].y, hints[column]);
    }

    void find_period() {
        dates_ = dates_of(rows_);
        size_t most_rows = 0;
        for (const std::vector<size_t>& rows : rows_of_) {
            std::set<int> months;
            std::set<std::pair<int, int>> days;
            for (const size_t row : rows) {
                months.insert(dates_[row].x);
                days.emplace(dates_[row].x, dates_[row].y);
            }
            // A month's last day is not the same in every year.
            if (months.size() > 1) period_ = std::max(period_, Period::month);
            if (days.size() > 2 * months.size()) period_ = Period::day;
            most_rows = std::max(most_rows, rows.size());
        }
        if (most_rows == 1) return;
        remarks.columns += fmt::format("; {} {} rows make {} stations", rows_.size(),
                                       std::array{"yearly", "monthly", "daily"}[int(period_)], rows_of_.size());
        if (period_ == Period::year && most_rows % 12 == 0 && !table_.heading(date_column).found() &&
            table_.heading(rainfall_column).found())
            remarks.warnings.emplace_back("each row is taken for a year; if they are months, add a column 'month'");
    }

    bool has_months(size_t measurement) const {
        for (int month = 0; month < 12; ++month)
            if (!table_.heading(monthly_column(measurement, month)).found()) return false;
        return true;
    }

    /// Columns called only Jan to Dec may be either measurement.
    bool months_are_shared() const {
        return has_months(temperature_column) && table_.heading(monthly_column(temperature_column, 0)).cell ==
                                                     table_.heading(monthly_column(rainfall_column, 0)).cell;
    }

    size_t measurement_by_values() const {
        constexpr double hottest_month_c = 40;
        if (table_.heading(temperature_column).found() != table_.heading(rainfall_column).found())
            return table_.heading(temperature_column).found() ? rainfall_column : temperature_column;
        for (const TableRow& row : rows_)
            for (int month = 0; month < 12; ++month)
                if (row.numbers[monthly_column(temperature_column, month)] > hottest_month_c) return rainfall_column;
        return temperature_column;
    }

    void describe_months(size_t measurement) {
        if (!has_months(measurement)) return;
        const std::string range = fmt::format("'{}' to '{}'", table_.heading(monthly_column(measurement, 0)).text,
                                              table_.heading(monthly_column(measurement, 11)).text);
        if (months_are_shared() && !table_.heading(element_column).found()) {
            shared_months_ = measurement_by_values();
            if (shared_months_ != measurement) return;
            remarks.warnings.push_back(
                fmt::format("{} are taken for {}; to be sure, head them like 'Jan (°C)' or 'Jan (mm)'", range,
                            measurement == temperature_column ? "temperature" : "rainfall"));
        }
        remarks.columns += fmt::format(", {} from {}", columns_[measurement].names[0], range);
    }

    bool row_has_months(const TableRow& row, size_t measurement) const {
        if (!months_are_shared()) return has_months(measurement);
        if (!table_.heading(element_column).found()) return shared_months_ == measurement;
        const std::string element = joined(words_in(row.texts[element_column]), "_");
        const std::vector<std::string>& names = columns_[measurement].names;
        return std::count(names.begin(), names.end(), element) > 0;
    }

    double annual(const std::vector<size_t>& rows, size_t measurement) {
        Record record;
        for (const size_t index : rows) {
            const TableRow& row = rows_[index];
            if (period_ == Period::year)
                record.yearly.add(row.numbers[measurement]);
            else if (dates_[index].x > 0)
                record.monthly[dates_[index].x - 1].add(row.numbers[measurement]);
            if (!row_has_months(row, measurement)) continue;
            for (int month = 0; month < 12; ++month)
                record.monthly[month].add(row.numbers[monthly_column(measurement, month)]);
        }
        double value = record.yearly.value();
        if (std::isnan(value)) {
            value = 0;
            for (int month = 0; month < 12; ++month)
                value += record.monthly[month].value() * (measurement == temperature_column ? 1.0 / 12
                                                          : period_ == Period::day          ? days_in_month[month]
                                                                                            : 1);
            incomplete_ += std::isnan(value) && std::any_of(record.monthly.begin(), record.monthly.end(),
                                                            [](const RunningMean& mean) { return mean.count > 0; });
        }
        require_plausible(value, measurement, rows_[rows[0]].line);
        return value;
    }

    std::string name_;
    std::vector<Column> columns_;
    Table table_;
    std::vector<TableRow> rows_;
    std::vector<ivec2> dates_;
    std::map<std::array<double, 3>, size_t> station_at_;
    std::vector<std::vector<size_t>> rows_of_;
    Period period_ = Period::year;
    size_t shared_months_ = 0;
    int unplaced_rows_ = 0, incomplete_ = 0;
};

}  // namespace

std::vector<Station> parse_stations(std::string_view bytes, const std::string& name, StationRemarks* remarks) {
    StationTable table(bytes, name);
    std::vector<Station> stations = table.stations();
    if (remarks) *remarks = table.remarks;
    return stations;
}

std::vector<Station> read_stations(const Path& path, StationRemarks* remarks) {
    return parse_stations(read_file(path, limits::table_bytes), path, remarks);
}

}  // namespace scree
