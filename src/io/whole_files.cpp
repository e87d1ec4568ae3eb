#include <rawdataset.h>

#include "core/limits.hpp"
#include "io/grid_formats.hpp"
#include "io/text_files.hpp"

namespace scree {
namespace {

/// Walks the header of a classic netCDF file, as Unidata's "File Format Specifications" lays it out.
class NetcdfHeader {
public:
    explicit NetcdfHeader(std::string bytes) : bytes_(std::move(bytes)), version_(bytes_[3]) {}

    /// Where its last value ends.
    double needed_bytes() {
        const uint64_t records = count();
        std::vector<double> dimensions;
        for (uint64_t left = list(); left > 0 && !overrun(); --left) {
            skip(count());
            dimensions.push_back(double(count()));
        }
        skip_attributes();
        double fixed_end = 0, first_record_end = 0, record_bytes = 0, last_bytes = 0;
        int record_variables = 0;
        for (uint64_t left = list(); left > 0 && !overrun(); --left) {
            skip(count());
            double bytes = 1;
            bool per_record = false;
            for (uint64_t rank = count(); rank > 0 && !overrun(); --rank) {
                const uint64_t id = count();
                const double length = id < dimensions.size() ? dimensions[id] : 1;
                per_record |= length == 0;
                bytes *= std::max(length, 1.0);
            }
            skip_attributes();
            bytes *= type_bytes();
            count();
            double& end = per_record ? first_record_end : fixed_end;
            end = std::max(end, double(number(version_ == 1 ? 4 : 8)) + bytes);
            if (!per_record) continue;
            record_bytes += 4 * std::ceil((last_bytes = bytes) / 4);
            ++record_variables;
        }
        if (overrun() || records == 0 || records == 0xffffffff) return overrun() ? 0 : fixed_end;
        return std::max(fixed_end,
                        first_record_end + double(records - 1) * (record_variables == 1 ? last_bytes : record_bytes));
    }

private:
    bool overrun() const { return at_ > bytes_.size(); }
    uint64_t number(int size) {
        uint64_t value = 0;
        for (int i = 0; i < size; ++i, ++at_) value = value << 8 | (at_ < bytes_.size() ? uint8_t(bytes_[at_]) : 0);
        return value;
    }
    uint64_t count() { return number(version_ == 5 ? 8 : 4); }
    uint64_t list() {
        number(4);
        return count();
    }
    int type_bytes() { return std::array{1, 1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8}[number(4) % 12]; }
    void skip(uint64_t size) { at_ += (std::min<uint64_t>(size, bytes_.size()) + 3) / 4 * 4; }
    void skip_attributes() {
        for (uint64_t left = list(); left > 0 && !overrun(); --left) {
            skip(count());
            const int size = type_bytes();
            skip(size * count());
        }
    }

    std::string bytes_;
    int version_;
    size_t at_ = 4;
};

}  // namespace

void require_grid_size(const std::string& shown, int64_t width, int64_t height) {
    if (width > limits::grid_side || height > limits::grid_side)
        fail("{}: {}x{} cells is past the limit of {} a side", shown, width, height, limits::grid_side);
}

void require_whole(const Dataset& dataset, const std::string& shown) {
    constexpr size_t most_header_bytes = 1 << 20;
    double needed = 0, present = 0;
    GDALDataset& whole = *GDALDataset::FromHandle(dataset.get());
    if (driver_name(dataset) == "netCDF") {
        const std::vector<Path> files = files_of(dataset);
        const std::string start = files.empty() ? "" : read_through_gdal(files[0], most_header_bytes);
        if (start.size() < 4 || !start.starts_with("CDF")) return;
        std::tie(needed, present) = std::pair(NetcdfHeader(start).needed_bytes(), double(size_through_gdal(files[0])));
    } else if (auto* band = dynamic_cast<RawRasterBand*>(
                   whole.GetRasterCount() ? whole.GetRasterBand(whole.GetRasterCount()) : nullptr);
               band && band->GetFPL() && VSIFSeekL(band->GetFPL(), 0, SEEK_END) == 0) {
        present = double(VSIFTellL(band->GetFPL()));
        needed = double(band->GetImgOffset()) + std::max(0.0, (band->GetYSize() - 1.0) * band->GetLineOffset()) +
                 std::max(0.0, (band->GetXSize() - 1.0) * band->GetPixelOffset()) +
                 GDALGetDataTypeSizeBytes(band->GetRasterDataType());
    }
    if (present < needed) fail("{}: is cut short; it has {:.0f} bytes, and needs {:.0f}", shown, present, needed);
}

}  // namespace scree
