#include "instruments/emulators/lies.h"

#include <math.h>

const char *const PB_LIE_NAMES[] = {"stage_stays",
                                    "stage_stops_half_way",
                                    "stage_loses_x",
                                    "stage_loses_y",
                                    "stage_falls_short",
                                    "stage_lags",
                                    "generator_hangs",
                                    "generator_lags",
                                    "generator_ignores_solids",
                                    "generator_ignores_windows",
                                    "generator_ignores_checkers",
                                    "generator_ignores_alternation",
                                    "generator_ignores_bars",
                                    "generator_shows_only_solids",
                                    "generator_keeps_rate",
                                    "generator_doubles_rate",
                                    "meter_repeats",
                                    "meter_lags",
                                    "meter_clips",
                                    "meter_compresses",
                                    "meter_reads_below_zero",
                                    "meter_reads_above_zero",
                                    "detector_repeats",
                                    "detector_lags",
                                    "detector_is_flat",
                                    "detector_clips",
                                    "detector_compresses",
                                    "goniometer_stays",
                                    "goniometer_stops_half_way",
                                    "goniometer_lags",
                                    "supply_repeats",
                                    "panel_stays",
                                    NULL};

/* As shares of the panel's white. */
static const double CLIPS_AT = 0.7;
static const double COMPRESSION = 0.25;
static const double ZERO_ERROR = 0.0012;

void pb_liar_begin(PbLiar *liar, PbLies script) {
    liar->script = script;
    liar->moment = liar->told = 0;
}

void pb_liar_clear(PbLiar *liar) {
    g_clear_pointer(&liar->record, pb_waveform_free);
}

static bool tells(PbLiar *liar, int lie) {
    const PbLies *const script = &liar->script;
    const bool is_told = (script->lies & 1U << lie) && liar->moment >= script->from &&
                         (script->count == 0 || liar->told < script->count);
    liar->told += is_told;
    return is_told;
}

PbPlace pb_liar_move(PbLiar *liar, PbPlace from, PbPlace to) {
    PbPlace end = to;
    if (tells(liar, PB_LIE_STAGE_STAYS))
        end = from;
    if (tells(liar, PB_LIE_STAGE_LAGS))
        end = liar->has_place ? liar->place : from;
    if (tells(liar, PB_LIE_STAGE_STOPS_HALF_WAY))
        end = (PbPlace){.x = (from.x + to.x) / 2, .y = (from.y + to.y) / 2};
    if (tells(liar, PB_LIE_STAGE_FALLS_SHORT))
        end.x = fmax(end.x, 0.3);
    from.x = tells(liar, PB_LIE_STAGE_LOSES_X) ? from.x : end.x;
    from.y = tells(liar, PB_LIE_STAGE_LOSES_Y) ? from.y : end.y;
    liar->place = to;
    liar->has_place = true;
    liar->moment++;
    return from;
}

PbPlace pb_liar_aim(PbLiar *liar, PbPlace from, PbPlace to) {
    PbPlace end = to;
    if (tells(liar, PB_LIE_GONIOMETER_STAYS))
        end = from;
    if (tells(liar, PB_LIE_GONIOMETER_LAGS))
        end = liar->has_aim ? liar->aim : from;
    if (tells(liar, PB_LIE_GONIOMETER_STOPS_HALF_WAY))
        end.theta_deg = (from.theta_deg + to.theta_deg) / 2;
    from.theta_deg = end.theta_deg;
    from.phi_deg = end.phi_deg;
    liar->aim = to;
    liar->has_aim = true;
    liar->moment++;
    return from;
}

PbPattern pb_liar_show(PbLiar *liar, const PbPattern *from, const PbPattern *to) {
    PbPattern shown = *to;
    if (tells(liar, PB_LIE_GENERATOR_HANGS) ||
        tells(liar, PB_LIE_GENERATOR_IGNORES_SOLIDS + (int)to->kind))
        shown = *from;
    if (tells(liar, PB_LIE_GENERATOR_LAGS))
        shown = liar->has_pattern ? liar->pattern : *from;
    if (to->kind != PB_PATTERN_SOLID && tells(liar, PB_LIE_GENERATOR_SHOWS_ONLY_SOLIDS))
        shown = (PbPattern){.refresh_hz = to->refresh_hz, .first = to->first};
    if (tells(liar, PB_LIE_GENERATOR_KEEPS_RATE))
        shown.refresh_hz = from->refresh_hz;
    if (tells(liar, PB_LIE_GENERATOR_DOUBLES_RATE))
        shown.refresh_hz *= 2;
    liar->pattern = *to;
    liar->has_pattern = true;
    liar->moment++;
    return shown;
}

static double clipped(double cd_m2, double white_cd_m2) {
    return fmin(cd_m2, CLIPS_AT * white_cd_m2);
}

static double compressed(double cd_m2, double white_cd_m2) {
    return cd_m2 / (1 + COMPRESSION * cd_m2 / white_cd_m2);
}

static PbXyz with_luminance(PbXyz light, double cd_m2) {
    const double gain = light.Y > 0 ? cd_m2 / light.Y : 1;
    return (PbXyz){gain * light.X, gain * light.Y, gain * light.Z};
}

PbXyz pb_liar_read(PbLiar *liar, PbXyz light, double white_cd_m2) {
    if (tells(liar, PB_LIE_METER_CLIPS))
        light = with_luminance(light, clipped(light.Y, white_cd_m2));
    if (tells(liar, PB_LIE_METER_COMPRESSES))
        light = with_luminance(light, compressed(light.Y, white_cd_m2));
    const double offset =
        ZERO_ERROR * white_cd_m2 *
        (tells(liar, PB_LIE_METER_READS_ABOVE_ZERO) - tells(liar, PB_LIE_METER_READS_BELOW_ZERO));
    light = (PbXyz){light.X + offset, light.Y + offset, light.Z + offset};
    if (liar->has_light && tells(liar, PB_LIE_METER_REPEATS))
        light = liar->light;
    const PbXyz said = liar->has_light && tells(liar, PB_LIE_METER_LAGS) ? liar->light : light;
    liar->light = light;
    liar->has_light = true;
    liar->moment++;
    return said;
}

double pb_liar_read_fma(PbLiar *liar, double percent) {
    liar->fma_percent = tells(liar, PB_LIE_METER_REPEATS) ? liar->fma_percent : percent;
    liar->moment++;
    return liar->fma_percent;
}

double pb_liar_read_current(PbLiar *liar, double amperes) {
    if (!liar->has_current || !tells(liar, PB_LIE_SUPPLY_REPEATS))
        liar->current_a = amperes;
    liar->has_current = true;
    liar->moment++;
    return liar->current_a;
}

void pb_liar_detect(PbLiar *liar, PbWaveform *light, double white_cd_m2) {
    const bool clips = tells(liar, PB_LIE_DETECTOR_CLIPS);
    if (!clips && !tells(liar, PB_LIE_DETECTOR_COMPRESSES))
        return;
    for (size_t i = 0; i < light->count; i++)
        light->samples[i] = (float)(clips ? clipped : compressed)(light->samples[i], white_cd_m2);
}

/* As a digitiser's memory would be read out for another request. */
static void fill_from(PbWaveform *record, const PbWaveform *old) {
    for (size_t i = 0; i < record->count; i++)
        record->samples[i] = old->samples[i % old->count];
}

PbWaveform *pb_liar_digitize(PbLiar *liar, PbWaveform *record) {
    if (tells(liar, PB_LIE_DETECTOR_IS_FLAT))
        fill_from(record,
                  &(PbWaveform){.count = 1,
                                .samples = &(float){(float)pb_waveform_summarize(record).mean}});
    if (liar->script.lies) {
        g_autoptr(PbWaveform) old = liar->record;
        if (old && tells(liar, PB_LIE_DETECTOR_REPEATS))
            fill_from(record, old);
        liar->record = pb_waveform_as_light(record, (PbDetector){0}, 1);
        if (old && tells(liar, PB_LIE_DETECTOR_LAGS))
            fill_from(record, old);
    }
    liar->moment++;
    return record;
}
