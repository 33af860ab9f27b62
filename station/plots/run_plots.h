/* A stored run's signals as plots, and its certificate with them. */
#pragma once

#include "reports/pdf/certificate.h"
#include "reports/units/history.h"

/* An array that owns a PbPlot for each of flicker, the two edges and the viewing angles that the
 * run has readings of. The run must have its traces. */
GPtrArray *pb_run_plots(const PbRun *run, const PbModel *model);

/* Of `runs->pdata[index]`, where `runs` are those of one unit, with their traces. */
bool pb_unit_report_save(PbStore *store, const GPtrArray *runs, guint index,
                         const PbLetterhead *letterhead, const char *path,
                         GError **error) G_GNUC_WARN_UNUSED_RESULT;
