/* The instruments' figures in a station file. docs/uncertainty.md has the keys. */
#pragma once

#include "common/text/ini.h"
#include "reports/records/figures.h"

/* Reads those of the section `role`, which the file has. Faults are kept in the PbIni. */
void pb_figures_read(PbIni *ini, const char *role, PbFigures *figures);
