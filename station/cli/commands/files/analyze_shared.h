/* What the `analyze` commands share. */
#pragma once

#include "reports/charts/plot.h"
#include "station/cli/command.h"

/* JSON's null for a value that is not finite. */
json_t *pb_json_rounded(double value, int decimals);

/* Checks the options that describe the record and the plot, and then reads the operand. */
PbWaveform *pb_analyze_load_waveform(PbInvocation *invocation, PbDetector *detector,
                                     GError **error);

/* Takes over up to three plots, of which any but the first may be NULL. */
bool pb_analyze_save_plots(const PbInvocation *invocation, PbPlot *first, PbPlot *second,
                           PbPlot *third, GError **error);

/* Takes the object over, and adds the warnings. False if text is wanted instead. */
bool pb_analyze_print_json(const PbInvocation *invocation, json_t *json);
