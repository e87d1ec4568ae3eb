#include "io/raw_layout.hpp"

#include <bit>
#include <cstring>
#include <fstream>
#include <optional>

#include "core/error.hpp"
#include "core/limits.hpp"
#include "io/text.hpp"

namespace scree {
namespace {

constexpr RawSampleType raw_sample_types[] = {
    {"u16le", "UInt16", 2, false}, {"u16be", "UInt16", 2, true},   {"f32le", "Float32", 4, false},
    {"f32be", "Float32", 4, true}, {"u8", "Byte", 1, false},       {"i16le", "Int16", 2, false},
    {"i16be", "Int16", 2, true},   {"f64le", "Float64", 8, false}, {"f64be", "Float64", 8, true},
    {"i32le", "Int32", 4, false},  {"i32be", "Int32", 4, true}};
constexpr int guessed_sample_types = 7;

double raw_sample(const char* at, const RawSampleType& type) {
    uint32_t bits = 0;
    for (int i = 0; i < type.bytes; ++i) bits = bits << 8 | uint8_t(at[type.big_endian ? i : type.bytes - 1 - i]);
    if (type.name[0] == 'f') return std::bit_cast<float>(bits);
    return type.name[0] == 'i' ? double(int16_t(bits)) : double(bits);
}

/// Differences between neighbours over those between distant cells: small for terrain, near 1 for a wrong layout.
double roughness_of(const std::string& bytes, const RawLayout& layout, size_t probes = 3000) {
    const size_t count = bytes.size() / layout.type->bytes, width = layout.size.x;
    if (count < 2 * width + 2) return infinity;
    const auto at = [&](size_t index) { return raw_sample(&bytes[index * layout.type->bytes], *layout.type); };
    double near = 0, far = 1e-30;
    for (size_t probe = 0; probe < probes; ++probe) {
        const size_t index = probe * 7919 % (count - width - 1);
        const double value = at(index);
        if (!(std::abs(value) < 1e6) || (value != 0 && std::abs(value) < 1e-20)) return infinity;
        near += std::abs(value - at(index + 1)) + std::abs(value - at(index + width));
        far += 2 * std::abs(value - at(probe * 104729 % count));
    }
    return near / far;
}

/// Fails if rows of some width that does not divide the file are far smoother than those of `best`, which does.
void require_whole_rows(const std::string& bytes, const RawLayout& best, const Path& path) {
    constexpr size_t quick_probes = 60;
    const double side = std::sqrt(double(best.size.x) * best.size.y);
    RawLayout smoothest = best;
    double least = infinity;
    for (int width = std::max(int(side / 3), 2); width <= std::min(3 * side, double(limits::grid_side)); ++width)
        if (const double score = roughness_of(bytes, {{width, 1}, best.type}, quick_probes); score < least)
            std::tie(smoothest.size.x, least) = std::pair(width, score);
    if (int64_t(best.size.x) * best.size.y % smoothest.size.x != 0 &&
        roughness_of(bytes, smoothest) < 0.6 * roughness_of(bytes, best))
        fail("{}: seems to be cut short, since its rows of about {} cells do not fill it; or give --raw WxH:TYPE",
             path.string(), smoothest.size.x);
}

}  // namespace

std::string RawLayout::text() const {
    return fmt::format("{}x{}:{}", size.x, size.y, type->name);
}

bool has_raw_extension(const Path& path) {
    const std::vector<std::string> known{".raw", ".r8", ".r16", ".r32", ".f32", ".bin"};
    return std::count(known.begin(), known.end(), extension_of(path)) > 0;
}

RawLayout parse_raw_layout(const std::string& text) {
    ivec2 size{0};
    int used = 0;
    const std::string lower = lower_case(text);
    std::sscanf(lower.c_str(), "%8dx%8d:%n", &size.x, &size.y, &used);
    std::vector<std::string> names;
    for (const RawSampleType& type : raw_sample_types) {
        if (used > 0 && size.x > 0 && size.y > 0 && lower.substr(used) == type.name) return {size, &type};
        names.emplace_back(type.name);
    }
    fail("the raw layout '{}' is not WxH:TYPE with a type of {}", text, joined(names));
}

RawLayout guess_raw_layout(const Path& path) {
    const uint64_t length = std::filesystem::file_size(path), probed = std::min<uint64_t>(length, 4 << 20);
    std::string middle(probed, '\0');
    std::ifstream(path, std::ios::binary)
        .seekg(std::streamoff((length - probed) / 8 * 4))
        .read(middle.data(), std::streamsize(probed));

    const std::string extension = extension_of(path);
    const int sample_bytes = extension == ".r8" ? 1 : extension == ".r16" ? 2 : extension.ends_with("32") ? 4 : 0;
    std::optional<RawLayout> best;
    double least = 0.6;
    for (int kind = 0; kind < guessed_sample_types; ++kind) {
        const RawSampleType& type = raw_sample_types[kind];
        if (length % type.bytes != 0 || (sample_bytes && sample_bytes != type.bytes)) continue;
        const uint64_t count = length / type.bytes;
        for (uint64_t width = 2; width <= limits::grid_side; ++width) {
            const uint64_t height = count / width;
            if (width * height != count || width > 8 * height || height > 8 * width) continue;
            const RawLayout layout{{width, height}, &type};
            // Squares and the earlier types are the usual ones, and win a near tie.
            const double score =
                (roughness_of(middle, layout) + 1e-6) * (width == height ? 0.9 : 1) * (1 + 0.01 * kind);
            if (score < least) std::tie(best, least) = std::pair(layout, score);
        }
    }
    if (!best)
        fail("{}: no size and sample type make these {} bytes look like terrain; give them with --raw WxH:TYPE",
             path.string(), length);
    require_whole_rows(middle, *best, path);
    return *best;
}

}  // namespace scree
