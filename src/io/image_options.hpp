#pragma once

#include <string>

namespace scree {

/// What the user says about a satellite image or an orthophoto. Whatever is left out is read from the files.
struct ImageOptions {
    std::string bands;  ///< red, green, blue and perhaps near infrared, by number or name: "3,2,1" or "B8,B4,B3"
    std::string crs;

    bool operator==(const ImageOptions&) const = default;
};

}  // namespace scree
