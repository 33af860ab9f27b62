#include "station/uncertainty/statement.h"

#include "common/text/number.h"
#include "station/uncertainty/bounds.h"
#include "station/uncertainty/combination.h"
#include "station/uncertainty/reading_budget.h"

#include <math.h>

static void add_line(GArray *lines, const char *source, double standard) {
    const PbContribution line = {NULL, source, standard, INFINITY};
    g_array_append_val(lines, line);
}

static double standard_figure(const PbEvidence *evidence, const char *role, PbFigure figure) {
    return pb_figure(evidence->figures, role, figure) / PB_COVERAGE_FACTOR;
}

static bool has_flicker_record(const GPtrArray *readings) {
    for (guint i = 0; i < readings->len; i++) {
        const PbAcquisition *const what = &((const PbReading *)readings->pdata[i])->what;
        if (what->kind == PB_READ_WAVEFORM && what->pattern.kind == PB_PATTERN_SUBCHECKER)
            return true;
    }
    return false;
}

/* A detector's gain cancels in a time and in flicker, so neither needs a calibration to be stated.
 */
static void add_waveform_lines(const PbItemSpec *spec, const PbEvidence *evidence,
                               const PbItem *item, GArray *lines) {
    add_line(lines, "noise of the record", item->noise);
    if (spec->kind.procedure != PB_FLICKER) {
        add_line(lines, "time calibration",
                 item->value * standard_figure(evidence, "waveform", PB_FIGURE_TIME));
        return;
    }
    const double per_share =
        evidence->model->flicker.method == PB_FLICKER_FMA ? item->value : 20 / G_LN10;
    add_line(lines, "flicker calibration",
             per_share * standard_figure(evidence, "waveform", PB_FIGURE_FLICKER));
}

/* False if the item's uncertainty cannot be stated. */
static bool make_budget(const PbItemSpec *spec, const PbEvidence *evidence, const PbItem *item,
                        GArray *lines, GString *missing) {
    const PbProcedureId procedure = spec->kind.procedure;
    const double angle_deg = standard_figure(evidence, "goniometer", PB_FIGURE_ANGLE);
    if (procedure == PB_RESPONSE || procedure == PB_GRAY_TO_GRAY ||
        (procedure == PB_FLICKER && has_flicker_record(evidence->readings))) {
        /* Nothing is known of how far beyond its bound an unsettled time lies. */
        if (item->at_least)
            return false;
        add_waveform_lines(spec, evidence, item, lines);
    } else if (procedure == PB_VIEWING_ANGLE) {
        /* An angle that is a bound is the last one measured, whatever the meter read. */
        if (isnan(angle_deg) ||
            !(pb_reading_budget(spec, evidence, lines, missing) || item->at_least))
            return false;
        add_line(lines, "angle calibration",
                 angle_deg * (spec->kind.quantity == PB_ANGLE_SUM ? G_SQRT2 : 1));
    } else if (!pb_reading_budget(spec, evidence, lines, missing)) {
        return false;
    }
    /* A total is the sum of two rounded figures. */
    const double roundings = spec->kind.quantity == PB_TOTAL_TIME ? 2 : 1;
    add_line(lines, "rounding", pow(10, -item->decimals) * sqrt(roundings / 12));
    return true;
}

/* To that many significant digits, or to `least_decimals` if that is finer. */
static double rounded(double figure, int digits, int least_decimals) {
    if (!(figure > 0))
        return figure;
    const int decimals = digits - 1 - (int)floor(log10(figure));
    return pb_round(figure, CLAMP(decimals, least_decimals, least_decimals + digits));
}

static void state(const PbItemSpec *spec, PbEvidence *evidence, PbItem *item,
                  PbUncertaintyRecord *record) {
    g_autoptr(GArray) lines = g_array_new(FALSE, FALSE, sizeof(PbContribution));
    g_autoptr(GString) missing = g_string_new(NULL);
    if (!make_budget(spec, evidence, item, lines, missing))
        return;
    if (missing->len > 0 && !item->remark)
        item->remark = pb_evidence_text(
            evidence,
            "its uncertainty lacks a main source. Give the meter's %s in the station file.",
            missing->str);
    /* A figure that is known to be too small must not decide a verdict. */
    if (missing->len > 0 && spec->guard_factor > 0)
        return;
    PbContribution *const all = &g_array_index(lines, PbContribution, 0);
    item->uncertainty = rounded(
        PB_COVERAGE_FACTOR * pb_contributions_combine(all, lines->len).standard, 2, item->decimals);
    for (guint i = 0; i < lines->len; i++) {
        all[i].item = item->name;
        all[i].standard = rounded(all[i].standard, 3, item->decimals);
        pb_uncertainty_record_add(record, all[i]);
    }
}

void pb_item_guard(const PbItemSpec *spec, PbEvidence *evidence, PbItem *item) {
    if (spec->guard_factor == 0 || item->verdict >= PB_ITEM_ERROR || isnan(item->value))
        return;
    if (!isnan(item->uncertainty)) {
        item->guard_band = pb_round(spec->guard_factor * item->uncertainty, item->decimals + 2);
        pb_item_judge(item, item->value);
        if (item->verdict == PB_ITEM_MARGINAL && spec->note)
            item->note = pb_evidence_text(evidence, "%s", spec->note);
        if (item->verdict == PB_ITEM_NOT_MEASURED && !item->remark)
            item->remark = "the value is only a bound, and lies in the guard band.";
    } else if (item->verdict != PB_ITEM_FAIL) {
        item->value = NAN;
        pb_evidence_refuses(
            evidence, item,
            "the model takes the guard band of %s from its uncertainty, which is not "
            "stated. Give the instruments' calibration figures in the station file. A ratio also "
            "needs the meter's repeatability, and a dark reading its zero_uncertainty and "
            "linearity_uncertainty.",
            item->name);
    }
}

void pb_items_state_uncertainty(GArray *items, PbEvidence *evidence, PbUncertaintyRecord *record) {
    pb_uncertainty_record_clear(record);
    record->rule = PB_RULE_SIMPLE_ACCEPTANCE;
    record->marginal_passes = evidence->model->marginal_passes;
    for (guint i = 0; i < items->len; i++) {
        PbItem *const item = &g_array_index(items, PbItem, i);
        const PbItemSpec *const spec = pb_model_item(evidence->model, item->name);
        if (!isnan(item->value) && pb_figures_state_uncertainty(evidence->figures))
            state(spec, evidence, item, record);
        pb_item_guard(spec, evidence, item);
        pb_item_check_bounds(spec, evidence, item);
        if (spec->guard_factor > 0)
            record->rule = PB_RULE_UNCERTAINTY_GUARD_BANDS;
        else if (spec->guard_band > 0)
            record->rule = MAX(record->rule, PB_RULE_FIXED_GUARD_BANDS);
    }
}
