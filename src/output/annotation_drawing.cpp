#include <cairo-ft.h>
#include <cairo.h>

#include <mutex>

#include "io/text.hpp"
#include "output/annotations.hpp"
#include "scene/presets.hpp"

namespace scree {
namespace {

cairo_font_face_t* lettering_face() {
    static cairo_font_face_t* const face = [] {
        static FT_Library library = nullptr;
        FT_Face font = nullptr;
        const std::string_view bytes = embedded_font(text_font);
        if (FT_Init_FreeType(&library) || FT_New_Memory_Face(library, reinterpret_cast<const FT_Byte*>(bytes.data()),
                                                             FT_Long(bytes.size()), 0, &font))
            fail("the built-in font cannot be read");
        return cairo_ft_font_face_create_for_ft_face(font, FT_LOAD_NO_HINTING);
    }();
    return face;
}

/// Works in points. Sizes follow the text's.
class AnnotationPainter {
public:
    AnnotationPainter(cairo_t* canvas, const Annotations& what)
        : canvas_(canvas), what_(what), em_(what.text_pt), page_(dvec2(what.size_px) / what.px_per_pt) {
        cairo_scale(canvas, what.px_per_pt, what.px_per_pt);
        cairo_set_font_face(canvas, lettering_face());
        cairo_font_options_t* options = cairo_font_options_create();
        cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
        cairo_set_font_options(canvas, options);
        cairo_font_options_destroy(options);
        cairo_set_line_join(canvas, CAIRO_LINE_JOIN_ROUND);
        cairo_set_line_cap(canvas, CAIRO_LINE_CAP_ROUND);
    }

    void paint() {
        for (const Annotations::Line& line : what_.lines) paint_line(line);
        for (const Annotations::Pin& pin : what_.pins) paint_pin(pin);
        if (!what_.swatches.empty()) paint_swatches();
        if (!what_.ramp_title.empty()) paint_ramp();
        if (what_.metres_per_px > 0) paint_scale_bar();
        if (what_.north_rad) paint_north_arrow(*what_.north_rad);
        if (!what_.credit.empty()) {
            const double size = 0.75 * em_, width = width_of(what_.credit, size);
            panel(page_ - dvec2(width + em_, 1.5 * size), page_ + em_);
            write(what_.credit, page_ - dvec2(0.5 * em_, 0.42 * size), 1, size);
        }
    }

private:
    static constexpr dvec3 ink{0.1, 0.11, 0.13}, paper{1, 1, 1};

    void set_colour(dvec3 colour, double alpha = 1) {
        cairo_set_source_rgba(canvas_, colour.r, colour.g, colour.b, alpha);
    }

    double width_of(const std::string& text, double size) {
        cairo_text_extents_t extents;
        cairo_set_font_size(canvas_, size);
        cairo_text_extents(canvas_, valid_utf8(text).c_str(), &extents);
        return extents.x_advance;
    }

    /// `align` is 0 for left, 0.5 for centred and 1 for right.
    void trace_text(const std::string& text, dvec2 baseline, double align, double size) {
        cairo_move_to(canvas_, baseline.x - align * width_of(text, size), baseline.y);
        cairo_text_path(canvas_, valid_utf8(text).c_str());
    }

    void write(const std::string& text, dvec2 baseline, double align, double size) {
        trace_text(text, baseline, align, size);
        set_colour(ink);
        cairo_fill(canvas_);
    }

    void fill_box(dvec2 low, dvec2 size, dvec3 colour) {
        cairo_rectangle(canvas_, low.x, low.y, size.x, size.y);
        set_colour(colour);
        cairo_fill(canvas_);
    }

    void stroke(dvec3 colour, double width, double alpha = 1) {
        set_colour(colour, alpha);
        cairo_set_line_width(canvas_, width);
        cairo_stroke_preserve(canvas_);
    }

    void panel(dvec2 low, dvec2 high) {
        const double radius = 0.35 * em_;
        cairo_new_path(canvas_);
        for (int corner = 0; corner < 4; ++corner)
            cairo_arc(canvas_, corner % 3 ? low.x + radius : high.x - radius,
                      corner < 2 ? high.y - radius : low.y + radius, radius, corner * pi / 2, (corner + 1) * pi / 2);
        set_colour(paper, 0.84);
        cairo_fill(canvas_);
    }

    void paint_line(const Annotations::Line& line) {
        for (const dvec2 point : line.points_px)
            cairo_line_to(canvas_, point.x / what_.px_per_pt, point.y / what_.px_per_pt);
        const bool dot = line.points_px.size() == 1;
        if (dot) cairo_rel_line_to(canvas_, 0, 0);
        const double width = line.width_pt * (dot ? 4 : 1);
        stroke(paper, width + 0.8, 0.7);
        stroke(dvec3(line.colour) / 255.0, width);
        cairo_new_path(canvas_);
    }

    void paint_pin(const Annotations::Pin& pin) {
        const dvec2 foot = pin.point_px / what_.px_per_pt;
        cairo_move_to(canvas_, foot.x, foot.y);
        cairo_rel_line_to(canvas_, 0, -1.5 * em_);
        stroke(paper, 0.2 * em_, 0.8);
        stroke(ink, 0.07 * em_);
        cairo_new_path(canvas_);
        trace_text(pin.text, foot - dvec2(0, 1.9 * em_), 0.5, em_);
        stroke(paper, 0.28 * em_, 0.85);
        set_colour(ink);
        cairo_fill(canvas_);
    }

    void paint_swatches() {
        const int count = int(what_.swatches.size()),
                  rows = std::clamp(int((page_.y - 9 * em_) / (1.35 * em_)), 1, count);
        double column_width = 0;
        for (const Annotations::Swatch& swatch : what_.swatches)
            column_width = std::max(column_width, width_of(swatch.name, em_) + 2.1 * em_);
        panel(dvec2(em_), dvec2(1.6 * em_ + divide_up(count, rows) * column_width, (1.85 + 1.35 * rows) * em_));
        for (int i = 0; i < count; ++i) {
            const int column = i / rows;
            const dvec2 corner(1.6 * em_ + column * column_width, (1.6 + 1.35 * (i % rows)) * em_);
            fill_box(corner - 0.04 * em_, dvec2(1.08 * em_), dvec3(0.45));
            fill_box(corner, dvec2(em_), dvec3(what_.swatches[i].colour) / 255.0);
            write(what_.swatches[i].name, corner + dvec2(1.5, 0.85) * em_, 0, em_);
        }
    }

    void paint_ramp() {
        const double width = std::max(13 * em_, width_of(what_.ramp_title, em_)), left = 2.4 * em_;
        panel(dvec2(em_), {left + width + 1.4 * em_, 5.7 * em_});
        write(what_.ramp_title, {left, 2.4 * em_}, 0, em_);
        cairo_pattern_t* ramp = cairo_pattern_create_linear(left, 0, left + width, 0);
        for (int stop = 0; stop <= 8; ++stop) {
            const vec3 colour = srgb_from_linear(map_colour(what_.ramp_colours, float(stop) / 8));
            cairo_pattern_add_color_stop_rgb(ramp, stop / 8.0, colour.r, colour.g, colour.b);
        }
        cairo_rectangle(canvas_, left, 3 * em_, width, 0.9 * em_);
        cairo_set_source(canvas_, ramp);
        cairo_fill(canvas_);
        cairo_pattern_destroy(ramp);
        const dvec2 range = what_.ramp_range;
        const double step = round_number_below(std::abs(range.y - range.x) / 2.4),
                     first = std::ceil(std::min(range.x, range.y) / step);
        for (int tick = 0; tick < 8 && (first + tick) * step <= std::max(range.x, range.y); ++tick) {
            const double value = (first + tick) * step + 0.0,
                         x = left + width * (value - range.x) / (range.y - range.x);
            fill_box({x - 0.03 * em_, 3.9 * em_}, dvec2(0.06, 0.3) * em_, ink);
            write(fmt::format("{:g}", value), {x, 5.1 * em_}, 0.5, 0.85 * em_);
        }
    }

    void paint_scale_bar() {
        const double metres_per_pt = what_.metres_per_px * what_.px_per_pt,
                     length_m = round_number_below(0.26 * page_.x * metres_per_pt), length = length_m / metres_per_pt;
        const std::string text =
            (length_m >= 1000 ? fmt::format("{:g} km", length_m / 1000) : fmt::format("{:g} m", length_m)) +
            (what_.scale_varies ? " at centre" : "");
        const dvec2 start(1.7 * em_, page_.y - 2.05 * em_);
        panel({em_, page_.y - 3.8 * em_}, {start.x + std::max(length, width_of(text, em_)) + 0.7 * em_, page_.y - em_});
        write(text, start - dvec2(0, 0.45 * em_), 0, em_);
        const double rim = 0.05 * em_;
        fill_box(start - rim, dvec2(length, 0.4 * em_) + 2 * rim, ink);
        const int parts = fmt::format("{:e}", length_m)[0] == '2' ? 4 : 5;
        for (int part = 1; part < parts; part += 2)
            fill_box(start + dvec2(part * length / parts, 0), {length / parts, 0.4 * em_}, paper);
    }

    void paint_north_arrow(double angle_rad) {
        const dvec2 centre(page_.x - 3 * em_, 3 * em_), along(std::sin(angle_rad), -std::cos(angle_rad)),
            across(-along.y, along.x);
        cairo_arc(canvas_, centre.x, centre.y, 2 * em_, 0, 2 * pi);
        set_colour(paper, 0.84);
        cairo_fill(canvas_);
        for (const double side : {-1, 1}) {
            for (const dvec2 corner : {dvec2(0.55, 0), dvec2(-1.45, 0.62 * side), dvec2(-1, 0)}) {
                const dvec2 point = centre + em_ * (corner.x * along + corner.y * across);
                cairo_line_to(canvas_, point.x, point.y);
            }
            cairo_close_path(canvas_);
            stroke(ink, 0.1 * em_);
            set_colour(side < 0 ? ink : paper);
            cairo_fill(canvas_);
        }
        write("N", centre + em_ * (1.25 * along + dvec2(0, 0.36)), 0.5, em_);
    }

    cairo_t* canvas_;
    const Annotations& what_;
    double em_;
    dvec2 page_;
};

}  // namespace

Picture Annotations::draw(const Rect& region) const {
    static std::mutex font_in_use;
    const std::lock_guard lock(font_in_use);
    Picture pixels(region.size(), Rgba8(0));
    const std::shared_ptr<cairo_surface_t> surface(
        cairo_image_surface_create_for_data(&pixels.data()->r, CAIRO_FORMAT_ARGB32, pixels.width(), pixels.height(),
                                            4 * pixels.width()),
        cairo_surface_destroy);
    const std::shared_ptr<cairo_t> canvas(cairo_create(surface.get()), cairo_destroy);
    cairo_translate(canvas.get(), -region.low.x, -region.low.y);
    AnnotationPainter(canvas.get(), *this).paint();
    if (cairo_status(canvas.get()))
        fail("the figure's lettering cannot be drawn: {}", cairo_status_to_string(cairo_status(canvas.get())));
    cairo_surface_flush(surface.get());
    for (Rgba8& pixel : pixels) std::swap(pixel.r, pixel.b);
    return pixels;
}

}  // namespace scree
