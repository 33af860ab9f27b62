/* Any bytes as a model file and as a station file. No instrument is opened. */
#include "limits/model_file.h"
#include "station/procedures/evaluation.h"
#include "tests/fuzz/target.h"
#include "tests/support/fixtures.h"

static void use(const PbModel *model) {
    const PbPlan plan = {"all", PB_ONLY(PB_PROCEDURE_COUNT) - 1};
    g_autoptr(GArray) wanted = g_array_new(FALSE, FALSE, sizeof(PbAcquisition));
    pb_plan_declare(&plan, &(PbNeeds){.model = model, .has_detector = true, .wanted = wanted});
    g_ptr_array_unref(pb_model_assumptions(model, plan.procedures));
    for (guint i = 0; i < model->items->len; i++) {
        const PbLimits *limits = &((const PbItemSpec *)model->items->pdata[i])->limits;
        g_assert(!(limits->min > limits->max));
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    g_autoptr(GBytes) raw = g_bytes_new(data, size);
    g_autoptr(GBytes) text = pb_text_decode("t", raw, NULL, NULL);
    if (!text)
        return 0;
    g_autoptr(GError) error = NULL;
    g_autoptr(PbModel) model = pb_model_parse("t", text, &error);
    g_assert(!model != !error);
    if (model)
        use(model);
    g_autoptr(PbStation) station = pb_station_parse("t", text, NULL, NULL);
    g_assert(!station || station->name);
    return 0;
}
