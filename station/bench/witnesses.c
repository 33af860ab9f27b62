#include "station/bench/witnesses.h"

#include "station/procedures/detector.h"
#include "station/procedures/evaluation.h"

#include <math.h>

/* Against white, this gray shows both a sensor that clips and one that bends over all of its range.
 */
enum { NEAR_WHITE_LEVEL = 204 };

PbPattern pb_witness_gray(const PbModel *model, int level, double refresh_hz) {
    PbPattern gray = pb_model_gray(model, level);
    gray.refresh_hz = refresh_hz;
    return gray;
}

PbPattern pb_witness_half_lit(double refresh_hz) {
    return (PbPattern){"half_lit", PB_PATTERN_SUBCHECKER, refresh_hz, pb_gray(255),
                       .layout = PB_LAYOUT_ROW};
}

PbAcquisition pb_witness_at_center(PbReadKind kind, PbPattern pattern) {
    PbAcquisition what =
        kind == PB_READ_LEVEL ? pb_detector_level_of(pattern) : pb_light_of(pattern, &PB_CENTER);
    what.is_witness = true;
    return what;
}

bool pb_shows_frame_rate(const PbAcquisition *what) {
    return what->kind == PB_READ_WAVEFORM && what->pattern.kind == PB_PATTERN_ALTERNATE &&
           what->pattern.first.level[0] == 0 && what->pattern.second.level[0] == 255;
}

bool pb_witness_can_be_shown(const PbStation *station, const PbPattern *pattern) {
    const PbDevice *const generator = station->devices[PB_ROLE_PATTERN];
    if (generator && pb_device_is_manual(generator))
        return g_strv_contains(PB_PATTERN_NAMES, pattern->name);
    return generator && pb_generator_can_show(generator, pattern);
}

PbPattern pb_witness_near_white(const PbStation *station, const PbModel *model) {
    const PbPattern pictures[] = {pb_model_gray(model, NEAR_WHITE_LEVEL),
                                  pb_witness_half_lit(model->refresh_hz),
                                  pb_model_crosstalk_background(model)};
    for (size_t i = 0; i < G_N_ELEMENTS(pictures); i++)
        if (pb_witness_can_be_shown(station, &pictures[i]))
            return pictures[i];
    return pb_model_flicker(model);
}

typedef struct {
    const PbStation *station;
    const PbModel *model;
    const GArray *values;
    const PbAcquisition *value; /* whose turn it is */
    GArray *witnesses;
} Declaration;

static bool add(const Declaration *list, PbAcquisition witness) {
    witness.wanted_by = list->value->wanted_by;
    witness.is_witness = true;
    if (!pb_witness_can_be_shown(list->station, &witness.pattern))
        return false;
    g_array_append_val(list->witnesses, witness);
    return true;
}

static bool add_at_center(const Declaration *list, PbReadKind kind, PbPattern pattern) {
    return add(list, pb_witness_at_center(kind, pattern));
}

static bool has(const GArray *acquisitions, bool (*is_such)(const PbAcquisition *),
                double refresh_hz) {
    for (guint i = 0; i < acquisitions->len; i++) {
        const PbAcquisition *const what = &g_array_index(acquisitions, PbAcquisition, i);
        if ((!is_such || is_such(what)) &&
            (refresh_hz == 0 || what->pattern.refresh_hz == refresh_hz))
            return true;
    }
    return false;
}

/* White opens and closes a unit. It costs no change of refresh rate of its own. */
static void add_for_picture(const Declaration *list) {
    const PbAcquisition *const value = list->value;
    const double refresh_hz =
        has(list->values, NULL, list->model->refresh_hz)
            ? list->model->refresh_hz
            : g_array_index(list->values, PbAcquisition, 0).pattern.refresh_hz;
    add_at_center(list, PB_READ_LIGHT, pb_witness_gray(list->model, 255, refresh_hz));
    /* The meter looks at each steady picture that only some other instrument reads. */
    if (value->kind != PB_READ_LIGHT && value->kind != PB_READ_LEVEL &&
        value->pattern.kind != PB_PATTERN_ALTERNATE)
        add_at_center(list, PB_READ_LIGHT, value->pattern);
}

static void add_for_detector(const Declaration *list) {
    const PbModel *const model = list->model;
    const bool has_meter = list->station->devices[PB_ROLE_METER] != NULL;
    const PbPattern pictures[] = {pb_model_gray(model, 255), pb_model_gray(model, 0),
                                  has_meter ? pb_witness_near_white(list->station, model)
                                            : pb_witness_half_lit(model->refresh_hz)};
    for (size_t i = 0; i < G_N_ELEMENTS(pictures); i++) {
        add_at_center(list, PB_READ_LIGHT, pictures[i]);
        add_at_center(list, PB_READ_LEVEL, pictures[i]);
    }
}

static bool proves_meter(const PbAcquisition *what) {
    return what->kind == PB_READ_WAVEFORM || (what->wanted_by & PB_ONLY(PB_COLOR));
}

static void add_for_meter(const Declaration *list) {
    if (has(list->values, proves_meter, 0) ||
        add_at_center(list, PB_READ_LIGHT, pb_witness_half_lit(list->model->refresh_hz)))
        return;
    for (PbColor color = PB_RED; color <= PB_BLUE; color++)
        add_at_center(list, PB_READ_LIGHT, pb_model_color(list->model, color));
}

static bool add_alternation(const Declaration *list, const char *name, int frames, int periods) {
    PbAcquisition what = {PB_READ_WAVEFORM, pb_model_response(list->model), list->value->place,
                          .rate_hz = 20000};
    g_strlcpy(what.pattern.name, name, sizeof what.pattern.name);
    what.pattern.refresh_hz = list->value->pattern.refresh_hz;
    what.pattern.frames = frames;
    what.seconds = ceil(200.0 * frames * periods / what.pattern.refresh_hz) / 100;
    return add(list, what);
}

static void add_for_frame_rate(const Declaration *list) {
    const PbAcquisition *const value = list->value;
    const double refresh_hz = value->pattern.refresh_hz;
    const bool is_plain = value->kind == PB_READ_LEVEL ||
                          (value->kind == PB_READ_LIGHT && value->pattern.kind == PB_PATTERN_SOLID);
    if (!is_plain && !has(list->values, pb_shows_frame_rate, refresh_hz) &&
        !has(list->witnesses, pb_shows_frame_rate, refresh_hz) &&
        !add_alternation(list, "frame_rate", 1, 4))
        add_alternation(list, "response", list->model->response_frames, 3);
}

GArray *pb_witnesses_for(const PbStation *station, const PbModel *model, const GArray *values) {
    Declaration list = {station, model, values,
                        .witnesses = g_array_new(FALSE, FALSE, sizeof(PbAcquisition))};
    for (guint i = 0; i < values->len; i++) {
        list.value = &g_array_index(values, PbAcquisition, i);
        const PbProofs proofs = pb_procedures_proofs(list.value->wanted_by);
        if (proofs & PB_PROOF(PICTURE))
            add_for_picture(&list);
        if ((proofs & PB_PROOF(FLICKER_PICTURE)) && list.value->kind == PB_READ_FMA)
            add_at_center(&list, PB_READ_LIGHT, pb_model_gray(model, 0));
        if ((proofs & PB_PROOF(DETECTOR_LINEARITY)) && list.value->kind == PB_READ_WAVEFORM)
            add_for_detector(&list);
        if (proofs & PB_PROOF(METER_LINEARITY))
            add_for_meter(&list);
        if (proofs & PB_PROOF(FRAME_RATE))
            add_for_frame_rate(&list);
    }
    return list.witnesses;
}
