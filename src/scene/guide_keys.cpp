#include "scene/guide_keys.hpp"

#include "io/text.hpp"
#include "scene/style_keys.hpp"

namespace scree {
namespace {

std::string unpacked(TomlTable& table, std::string_view key, const std::string& text, size_t bytes) {
    std::optional<std::string> values = unpack_bytes(text, bytes);
    if (!values) table.reject(key, "is missing or damaged");
    return std::move(*values);
}

/// Two to a byte, the first in the low half.
void describe_covers(TomlTable& table, Guide& guide, ivec2 size) {
    const size_t count = size_t(size.x) * size.y;
    std::string bytes((count + 1) / 2, '\0');
    for (size_t i = 0; i < count && !table.reading(); ++i)
        bytes[i / 2] = char(bytes[i / 2] | (*guide.covers)[i] << i % 2 * 4);
    std::string text = table.reading() ? "" : pack_bytes(bytes);
    table.required("covers", text);
    if (!table.reading()) return;
    bytes = unpacked(table, "covers", text, bytes.size());
    Grid<uint8_t> covers(size);
    for (size_t i = 0; i < count; ++i) covers[i] = uint8_t(bytes[i / 2]) >> i % 2 * 4 & 15;
    guide.covers = std::make_shared<const Grid<uint8_t>>(std::move(covers));
}

/// Green, then red less green, then blue less green, each as steps from the value before, which deflate well.
void describe_tints(TomlTable& table, Guide& guide, ivec2 size) {
    const size_t count = size_t(size.x) * size.y;
    std::string bytes(3 * count, '\0');
    Srgb8 last(0);
    for (size_t i = 0; i < count && !table.reading(); ++i) {
        const Srgb8 tint = (*guide.tints)[i], apart(tint.g, tint.r - tint.g, tint.b - tint.g);
        for (int plane = 0; plane < 3; ++plane) bytes[plane * count + i] = char(apart[plane] - last[plane]);
        last = apart;
    }
    std::string text = table.reading() ? "" : pack_bytes(bytes);
    table.required("tints", text);
    if (!table.reading()) return;
    bytes = unpacked(table, "tints", text, bytes.size());
    Grid<Srgb8> tints(size);
    for (size_t i = 0; i < count; ++i) {
        for (int plane = 0; plane < 3; ++plane) last[plane] += uint8_t(bytes[plane * count + i]);
        tints[i] = Srgb8(last[0] + last[1], last[0], last[0] + last[2]);
    }
    guide.tints = std::make_shared<const Grid<Srgb8>>(std::move(tints));
}

}  // namespace

void describe_guide(TomlTable& table, Guide& guide) {
    table.value("follow", guide.follow, {0, 1});
    table.required("area", guide.area_cells, Bounds{-1, limits::grid_side + 1});
    table.required("terrain", guide.terrain);
    table.member("warming", guide, &Guide::warming_c, Bounds{-50, 50});
    table.member("rainfall_factor", guide, &Guide::rain_factor, Bounds{0, 10});
    ivec2 size = guide.covers ? guide.covers->size() : ivec2(1),
          tint_size = guide.tints ? guide.tints->size() : ivec2(1);
    table.required("size", size, Bounds{1, limits::guide_side});
    table.required("tint_size", tint_size, Bounds{1, limits::guide_side});
    describe_covers(table, guide, size);
    describe_tints(table, guide, tint_size);
    table.tables("rules", guide.rules, TomlTable::Layout::section, [](TomlTable& inner, Guide::Rules& rules) {
        inner.value("bias", rules.bias, {-100, 100});
        describe_constraints(inner, rules.constraints);
    });
    if (!table.reading()) return;
    table.check_keys();
    if (guide.area_cells.z - guide.area_cells.x < 1e-3 || guide.area_cells.w - guide.area_cells.y < 1e-3)
        table.reject("area", "is empty");
}

}  // namespace scree
