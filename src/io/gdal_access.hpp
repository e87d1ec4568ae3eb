#pragma once

#include <gdal.h>
#include <ogr_srs_api.h>

#include <memory>
#include <vector>

#include "core/georeference.hpp"
#include "io/files.hpp"

// Private to io: nothing else sees GDAL.
namespace scree {

using Dataset = std::shared_ptr<void>;
using Crs = std::shared_ptr<void>;

/// Registers the drivers, less every way they have of reaching the network or running code.
void start_gdal();

/// Removes every driver that is not known to read only local files. Starting does this.
void keep_only_local_drivers();

Dataset own_dataset(GDALDatasetH handle);

/// Null if no driver takes the name, which may be one of GDAL's own, such as a member of an archive.
Dataset try_open(const std::string& name, unsigned kind = GDAL_OF_RASTER);

/// Opens a file on disk, or says why not.
Dataset open_dataset(const Path& path, unsigned kind = GDAL_OF_RASTER);

std::string driver_name(const Dataset& dataset);

/// All that a dataset reads: its own file, its sidecars, and the sources of a VRT.
std::vector<Path> files_of(const Dataset& dataset);

/// What GDAL last complained of on this thread.
std::string gdal_complaint();

/// From WKT, "EPSG:n" or a PROJ string, with x east and y north. Null if it is none of them.
Crs parse_crs(const std::string& text);

/// Empty for no CRS.
std::string wkt_of(const Crs& crs);

/// Size, transform and CRS as the dataset states them. `cell_m` is not filled in.
Georeference stated_place(const Dataset& dataset);
bool has_transform(const Dataset& dataset);
void set_place(const Dataset& dataset, const Georeference& place);

/// A dataset in memory.
Dataset memory_dataset(const Georeference& place, int bands, GDALDataType type);

/// Words as the null-terminated list that GDAL takes. They must outlive it.
std::vector<char*> gdal_words(const std::vector<std::string>& words);

}  // namespace scree
