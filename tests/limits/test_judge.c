#include "tests/support/expect.h"
#include "tests/support/fixtures.h"

static PbItemVerdict verdict_of(const PbModel *model, const char *name, double value) {
    PbItem item = pb_item_unmeasured(pb_model_item(model, name));
    pb_item_judge(&item, value);
    return item.verdict;
}

Test(judge, every_shipped_limit_includes_its_end_and_no_more) {
    const char *names[] = {"G150XG03", "G150XG03-6.5mA", "M215HW03", "M215HW03@0.2", "M190EN04"};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        g_autoptr(PbModel) model = shipped_model(names[i]);
        for (guint j = 0; j < 2 * model->items->len; j++) {
            const PbItemSpec *spec = model->items->pdata[j / 2];
            double limit = j % 2 ? spec->limits.max : spec->limits.min;
            double outward = (j % 2 ? 1 : -1) * pow(10, -spec->kind.decimals);
            if (isnan(limit))
                continue;
            cr_expect_eq(verdict_of(model, spec->kind.name, limit), PB_ITEM_PASS);
            cr_expect_eq(verdict_of(model, spec->kind.name, limit + 0.4 * outward), PB_ITEM_PASS);
            cr_expect_eq(verdict_of(model, spec->kind.name, limit + 0.6 * outward), PB_ITEM_FAIL);
        }
    }
}

Test(judge, a_guard_band_makes_a_value_marginal) {
    g_autoptr(PbModel) model = model_of(
        "[limits]\nwhite_x = 0.313 +- 0.03\n[guard_bands]\nwhite_x = 0.002\nmarginal = pass");
    cr_expect_eq(verdict_of(model, "white_x", 0.341), PB_ITEM_PASS);
    cr_expect_eq(verdict_of(model, "white_x", 0.3411), PB_ITEM_MARGINAL);
    cr_expect_eq(verdict_of(model, "white_x", 0.283), PB_ITEM_MARGINAL);
    cr_expect_eq(verdict_of(model, "white_x", 0.2829), PB_ITEM_FAIL);
    cr_expect_eq(verdict_of(model, "white_x", NAN), PB_ITEM_ERROR);
    cr_expect_eq(verdict_of(model, "contrast", INFINITY), PB_ITEM_ERROR);
    cr_expect_eq(verdict_of(model, "contrast", 5), PB_ITEM_INFO);
}

static PbVerdict unit_of(PbItemVerdict first, PbItemVerdict second, bool bench_failed,
                         bool marginal_passes) {
    g_autoptr(GArray) items = g_array_new(FALSE, FALSE, sizeof(PbItem));
    g_array_append_vals(items, (PbItem[]){{.verdict = first}, {.verdict = second}}, 2);
    return pb_unit_verdict(items, bench_failed, marginal_passes);
}

Test(judge, fail_comes_before_error_before_incomplete) {
    cr_expect_eq(unit_of(PB_ITEM_FAIL, PB_ITEM_ERROR, true, false), PB_FAIL);
    cr_expect_eq(unit_of(PB_ITEM_NOT_MEASURED, PB_ITEM_ERROR, false, false), PB_ERROR_VERDICT);
    cr_expect_eq(unit_of(PB_ITEM_PASS, PB_ITEM_PASS, true, false), PB_ERROR_VERDICT);
    cr_expect_eq(unit_of(PB_ITEM_PASS, PB_ITEM_NOT_MEASURED, false, false), PB_INCOMPLETE);
    cr_expect_eq(unit_of(PB_ITEM_PASS, PB_ITEM_INFO, false, false), PB_PASS);
    cr_expect_eq(unit_of(PB_ITEM_PASS, PB_ITEM_MARGINAL, false, false), PB_FAIL);
    cr_expect_eq(unit_of(PB_ITEM_PASS, PB_ITEM_MARGINAL, false, true), PB_PASS);
}
