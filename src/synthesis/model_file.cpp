#include <bit>

#include "core/limits.hpp"
#include "io/text.hpp"
#include "synthesis/texture_model.hpp"

namespace scree {
namespace {

// The layout is in docs/file-formats.md.
constexpr std::string_view model_signature = "scree-texture ";
constexpr int model_format = 1;

/// The bytes of a model, being read or being written, so that one description serves for both.
class ModelBytes {
public:
    ModelBytes() = default;
    ModelBytes(std::string source, std::string name)
        : bytes(std::move(source)), name_(std::move(name)), reading_(true) {}

    void describe(TextureModel& model) {
        number(model.example_width_px, 1, 65535, 2);
        colour(model.palette.origin);
        list(model.palette.axes, 1, 3, [&](vec3& axis) { colour(axis); });
        field(model.surface, int(model.palette.axes.size()), false);
        for (std::optional<RandomField>* maybe : {&model.layout, &model.cracks}) {
            int present = maybe->has_value();
            number(present, 0, 1);
            if (present) field(reading_ ? maybe->emplace() : **maybe, 1, maybe == &model.layout);
        }
        real(model.crack_share);
        require(model.crack_share >= 0 && model.crack_share <= 1);
        colour(model.crack_shade);
        require(!reading_ || at_ == bytes.size());
    }

    std::string bytes;

private:
    void require(bool sound) const {
        if (!sound) fail("{}: the texture model is damaged", name_);
    }

    /// Little-endian, counted from `low`.
    template <class T>
    void number(T& value, int64_t low, int64_t high, int length = 1) {
        for (int i = 0; i < length && !reading_; ++i) bytes += char((int64_t(value) - low) >> 8 * i);
        if (!reading_) return;
        require(at_ + length <= bytes.size());
        int64_t read = low;
        for (int i = 0; i < length; ++i) read += int64_t(uint8_t(bytes[at_++])) << 8 * i;
        require(read <= high);
        value = T(read);
    }

    void real(float& value) {
        auto bits = std::bit_cast<uint32_t>(value);
        number(bits, 0, std::numeric_limits<uint32_t>::max(), 4);
        value = std::bit_cast<float>(bits);
        require(std::abs(value) < 1e4F);
    }

    void colour(vec3& value) {
        for (int i = 0; i < 3; ++i) real(value[i]);
    }

    template <class T, class Describe>
    void list(std::vector<T>& items, int least, int most, const Describe& describe_item) {
        size_t count = items.size();
        number(count, 0, most);
        require(int(count) >= least);
        items.resize(count);
        for (T& item : items) describe_item(item);
    }

    void statistic(Statistic& one, int bands, int planes) {
        Clique& clique = one.clique;
        number(clique.kind, 0, 4);
        number(clique.band, 0, bands - 1);
        number(clique.other, 0, planes - 1);
        number(clique.x, -clique_reach, clique_reach);
        number(clique.y, -clique_reach, clique_reach);
        require(clique.span() <= clique_reach && (clique.kind == Clique::Kind::pair || clique.band == clique.other));
        const auto is_used = [](uint8_t root) { return root != 0; };
        ptrdiff_t end = one.roots.rend() - std::find_if(one.roots.rbegin(), one.roots.rend(), is_used),
                  first = std::min(std::find_if(one.roots.begin(), one.roots.end(), is_used) - one.roots.begin(), end);
        number(first, 0, histogram_bins - 1);
        number(end, 0, histogram_bins - 1);
        for (ptrdiff_t bin = first; bin < end; ++bin) number(one.roots[bin], 0, 255);
    }

    void field(RandomField& one, int bands, bool of_labels) {
        std::tie(one.bands, one.of_labels) = std::pair(bands, of_labels);
        list(one.scales, 1, RandomField::most_scales, [&](auto& labels) {
            const int planes = &labels == &one.scales.back() ? bands : 2 * bands;
            list(labels, 1, limits::texture_labels, [&](std::vector<Statistic>& statistics) {
                list(statistics, 1, RandomField::most_cliques,
                     [&](Statistic& each) { statistic(each, bands, planes); });
            });
            require(labels.size() == one.scales[0].size());
        });
    }

    std::string name_;
    bool reading_ = false;
    size_t at_ = 0;
};

}  // namespace

bool is_texture_model(std::string_view start) {
    return start.starts_with(model_signature);
}

std::string texture_model_text(const TextureModel& model) {
    TextureModel copy = model;
    ModelBytes writer;
    writer.describe(copy);
    return fmt::format("{}{} {} {}\n", model_signature, model_format, writer.bytes.size(), pack_bytes(writer.bytes));
}

TextureModel parse_texture_model(const std::string& text, const std::string& name) {
    if (!is_texture_model(text)) fail("{}: is not a texture model; 'scree texture learn' makes one", name);
    std::vector<std::string> words = split(trimmed(text), ' ');
    words.resize(4);
    if (parse_number(words[1]).value_or(0) > model_format)
        fail("{}: has format {}, which needs a later Scree", name, words[1]);
    const double size = std::clamp<double>(parse_number(words[2]).value_or(0), 1, limits::texture_model_bytes);
    TextureModel model;
    ModelBytes(unpack_bytes(words[3], size_t(size)).value_or(""), name).describe(model);
    return model;
}

}  // namespace scree
