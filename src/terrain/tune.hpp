#pragma once
#include <cstdlib>
#define TUNE(name, usual) ([] { static const float v = std::getenv(#name) ? float(std::atof(std::getenv(#name))) : float(usual); return v; }())
