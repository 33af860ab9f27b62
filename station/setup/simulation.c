#include "station/setup/simulation.h"

#include "common/text/ini_value.h"
#include "limits/patterns.h"
#include "station/analysis/flicker.h"

#include <gsl/gsl_randist.h>
#include <math.h>

const char *const PB_DEFECT_NAMES[] = {"dim",         "dark_corner", "light_leak",   "red_shift",
                                       "green_shift", "blue_shift",  "white_shift",  "crosstalk",
                                       "flicker",     "slow_rise",   "slow_fall",    "narrow_view",
                                       "gamma",       "tint",        "high_current", "no_light",
                                       "very_dim",    "very_leaky",  "slow_tail",    NULL};

void pb_simulation_read(PbIni *ini, PbSimulation *simulation) {
    const char *const section = "simulation";
    simulation->seed =
        (unsigned)pb_ini_integer(ini, pb_ini_get(ini, section, "seed", "1"), (PbRange){0, 2e9});
    simulation->defects =
        pb_ini_mask(ini, pb_ini_get(ini, section, "defects", NULL), "defect", PB_DEFECT_NAMES);
    simulation->defect_rate =
        pb_ini_number(ini, pb_ini_get(ini, section, "defect_rate", "0"), (PbRange){0, 1});
    simulation->stray_cd_m2 =
        pb_ini_number(ini, pb_ini_get(ini, section, "stray_cd_m2", "0"), (PbRange){0, 100});
    simulation->noise =
        pb_ini_number(ini, pb_ini_get(ini, section, "noise", "1"), (PbRange){0, 100});
    simulation->spread =
        pb_ini_number(ini, pb_ini_get(ini, section, "spread", "1"), (PbRange){0, 2});
    simulation->is_flawless = pb_ini_flag(ini, pb_ini_get(ini, section, "flawless", NULL));
    simulation->lies = (PbLies){
        pb_ini_mask(ini, pb_ini_get(ini, section, "lies", NULL), "lie", PB_LIE_NAMES),
        pb_ini_integer(ini, pb_ini_get(ini, section, "lie_from", "0"), (PbRange){0, 1e6}),
        pb_ini_integer(ini, pb_ini_get(ini, section, "lie_count", "0"), (PbRange){0, 1e6})};
}

typedef struct {
    const PbModel *model;
    gsl_rng *random;
    double spread;
    unsigned defects;
    PbSimPanel panel;
} Maker;

/* Which way a value lies outside its limits. */
typedef int Flaw;
static const Flaw TOO_LOW = -1, SOUND = 0, TOO_HIGH = 1;

static Flaw flaw_if(const Maker *maker, int defect, Flaw flaw) {
    return maker->defects & (1U << defect) ? flaw : SOUND;
}

/* Cut off at three deviations, so that a sound unit never fails by chance. */
static double deviate(Maker *maker) {
    const double normal = gsl_ran_ugaussian(maker->random);
    return maker->spread * CLAMP(normal, -3, 3);
}

/* A value for one unit. Where the limits leave something open, `usual` and `room` fill in: the
 * typical value, and its distance from a limit. The deviation is a fifth of that distance. */
static double draw_within(Maker *maker, PbLimits limits, double usual, double room, Flaw flaw) {
    double typical = limits.typ;
    if (isnan(typical) || typical <= limits.min || typical >= limits.max)
        typical = (limits.min + limits.max) / 2;
    if (isnan(typical))
        typical = pb_limits_bound(&limits) ? fmin(limits.min + room, limits.max - room) : usual;
    const double margin =
        pb_limits_bound(&limits) ? fmin(typical - limits.min, limits.max - typical) : room;
    const double scatter = deviate(maker) * margin / 5;
    if (flaw == SOUND)
        return typical + scatter;
    const double limit = flaw == TOO_LOW ? limits.min : limits.max;
    return (isnan(limit) ? typical + flaw * room : limit) + flaw * margin * 0.3 + scatter / 4;
}

static PbLimits limits_of(const PbItemSpec *spec) {
    return (PbLimits){spec->limits.min + spec->guard_band, spec->limits.typ,
                      spec->limits.max - spec->guard_band};
}

/* For a quantity whose room is a share of its size. */
static double draw(Maker *maker, const char *item, double usual, double share, Flaw flaw) {
    const PbLimits limits = limits_of(pb_model_item(maker->model, item));
    const double size = pb_limits_bound(&limits) ? fmin(limits.min, limits.max) : usual;
    return draw_within(maker, limits, usual, share * size, flaw);
}

static double as_ratio(const PbItemSpec *spec, double value) {
    if (spec->formula == PB_MAX_OVER_MIN)
        return 1 / value;
    return spec->formula == PB_RANGE_OVER_MAX ? 1 - value / 100 : value / 100;
}

static double farthest_squared(const PbItemSpec *spec) {
    double farthest = 0.01;
    for (size_t i = 0; i < spec->point_count; i++)
        farthest = fmax(farthest,
                        2 * (pow(spec->points[i]->x - 0.5, 2) + pow(spec->points[i]->y - 0.5, 2)));
    return farthest;
}

/* The backlight droops as far as the strictest uniformity item lets it. */
static void make_field(Maker *maker) {
    PbSimPanel *const panel = &maker->panel;
    double least_margin = 0.05;
    panel->droop = 0.35;
    for (guint i = 0; i < maker->model->items->len; i++) {
        const PbItemSpec *const spec = maker->model->items->pdata[i];
        if (spec->kind.quantity != PB_LUMINANCE_SPREAD || !pb_limits_bound(&spec->limits))
            continue;
        const PbLimits stated = limits_of(spec);
        const double least =
            as_ratio(spec, spec->kind.better == PB_HIGHER ? stated.min : stated.max);
        const PbLimits ratios = {least, as_ratio(spec, stated.typ), NAN};
        const double ratio = draw_within(maker, ratios, 0.8, (1 - least) / 4, SOUND);
        panel->droop = fmin(panel->droop, (1 - ratio) / farthest_squared(spec));
        least_margin = fmin(least_margin, ratio - least);
    }
    panel->tilt[0] = deviate(maker) * least_margin / 15;
    panel->tilt[1] = deviate(maker) * least_margin / 15;
    panel->corner_loss = flaw_if(maker, PB_DEFECT_DARK_CORNER, TOO_HIGH) * 0.4;
    panel->tint = flaw_if(maker, PB_DEFECT_TINT, TOO_HIGH) ? 0.02 : 0.0004 * deviate(maker);
}

static double white_at(const Maker *maker, const PbPlace *place) {
    const PbPattern white = pb_model_gray(maker->model, 255);
    return pb_sim_panel_xyz(&maker->panel, &white, place).Y;
}

static void make_luminance(Maker *maker) {
    const PbItemSpec *const spec = pb_model_item(maker->model, "luminance");
    double mean = 0;
    maker->panel.white_cd_m2 = 1;
    for (size_t i = 0; i < spec->point_count; i++)
        mean += white_at(maker, spec->points[i]) / (double)spec->point_count;
    maker->panel.white_cd_m2 =
        draw(maker, "luminance", 250, 0.25, flaw_if(maker, PB_DEFECT_DIM, TOO_LOW)) / mean;
}

static void make_colors(Maker *maker) {
    static const PbChromaticity SRGB[] = {{0.64, 0.33}, {0.3, 0.6}, {0.15, 0.06}, {0.313, 0.329}};
    /* Each shift takes one coordinate towards white, or white towards green. */
    const Flaw SHIFTS[][2] = {
        {TOO_LOW, SOUND}, {SOUND, TOO_LOW}, {SOUND, TOO_HIGH}, {SOUND, TOO_HIGH}};
    for (int color = 0; color < PB_COLOR_COUNT; color++) {
        double xy[2] = {SRGB[color].x, SRGB[color].y};
        for (size_t axis = 0; axis < 2; axis++) {
            g_autofree char *name = g_strconcat(PB_COLOR_NAMES[color], axis ? "_y" : "_x", NULL);
            const Flaw flaw = flaw_if(maker, PB_DEFECT_RED_SHIFT + color, SHIFTS[color][axis]);
            const PbLimits limits = limits_of(pb_model_item(maker->model, name));
            const double drawn = draw_within(maker, limits, xy[axis], 0.03, flaw);
            /* Colour filters vary far less than datasheets allow. */
            const double typical = isnan(limits.typ) ? drawn : limits.typ;
            xy[axis] = flaw ? drawn : typical + (drawn - typical) / 2;
        }
        maker->panel.colors[color] = (PbChromaticity){fmin(xy[0], 0.999 - xy[1]), xy[1]};
    }
}

static double worst_crosstalk_percent(const Maker *maker) {
    const PbModel *const model = maker->model;
    const PbPattern background = pb_model_crosstalk_background(model);
    double worst = 1e-6;
    for (size_t i = 0; i < PB_SPOT_COUNT * model->crosstalk.windows.count; i++) {
        const PbPlace *const spot = &model->crosstalk.spots[i % PB_SPOT_COUNT];
        const PbPattern window = pb_model_crosstalk_window(model, i / PB_SPOT_COUNT);
        if (model->crosstalk.used_spots & (1U << i % PB_SPOT_COUNT))
            worst =
                fmax(worst, 100 * fabs(pb_sim_panel_xyz(&maker->panel, &window, spot).Y /
                                           pb_sim_panel_xyz(&maker->panel, &background, spot).Y -
                                       1));
    }
    return worst;
}

static void make_crosstalk(Maker *maker) {
    maker->panel.coupling = 1;
    maker->panel.coupling =
        draw(maker, "crosstalk", 0.8, 0.5, flaw_if(maker, PB_DEFECT_CROSSTALK, TOO_HIGH)) /
        worst_crosstalk_percent(maker);
}

static void make_flicker(Maker *maker) {
    const PbModel *const model = maker->model;
    const Flaw flaw = flaw_if(maker, PB_DEFECT_FLICKER, TOO_HIGH);
    const PbFlicker whole = pb_flicker_from_fma(200, model->flicker.hz);
    double amplitude = 0;
    if (model->flicker.method == PB_FLICKER_FMA) {
        amplitude = draw(maker, "flicker", 6, 0.7, flaw) / 200;
    } else {
        const double db =
            draw_within(maker, limits_of(pb_model_item(model, "flicker")), -32, 10, flaw);
        amplitude = pow(10, (db - pb_flicker_value(&whole, model->flicker.method)) / 20);
    }
    const PbPattern pattern = pb_model_flicker(model);
    maker->panel.inversion = model->flicker.layout;
    maker->panel.flicker = 1;
    maker->panel.flicker = fmin(amplitude, 0.9) /
                           fmax(pb_sim_panel_flicker(&maker->panel, &pattern, &PB_CENTER), 0.01);
}

static double draw_edge(Maker *maker, const char *item, PbDefect defect, double half_ms) {
    const Flaw flaw = flaw_if(maker, (int)defect, TOO_HIGH);
    const PbLimits *const own = &pb_model_item(maker->model, item)->limits;
    const double total_max = pb_model_item(maker->model, "response_total")->limits.max;
    if (!isnan(own->typ) || !isnan(own->max))
        return draw(maker, item, half_ms, 0.3, flaw);
    return flaw ? fmax(3 * half_ms, total_max) : half_ms;
}

static void make_edges(Maker *maker) {
    PbSimPanel *const panel = &maker->panel;
    const bool has_grays = pb_model_item(maker->model, "gray_to_gray")->listed;
    const double gray_ms = draw(maker, "gray_to_gray", 10, 0.4, SOUND);
    const double half_ms = draw(maker, "response_total", 1.6 * gray_ms, 0.3, SOUND) / 2;
    panel->rise_ms = draw_edge(maker, "response_black_to_white", PB_DEFECT_SLOW_RISE, half_ms);
    panel->fall_ms = draw_edge(maker, "response_white_to_black", PB_DEFECT_SLOW_FALL, half_ms);
    /* The mean step between evenly spaced grays is a little under half the scale. */
    const double mean_slowness = has_grays ? 2 * gray_ms / (panel->rise_ms + panel->fall_ms) : 1.25;
    panel->gray_slowness = CLAMP(1 + (mean_slowness - 1) / 0.55, 0.3, 2);
}

static void make_angles(Maker *maker) {
    const Flaw flaw = flaw_if(maker, PB_DEFECT_NARROW_VIEW, TOO_LOW);
    for (size_t side = 0; side < PB_DIRECTION_COUNT; side++) {
        g_autofree char *at_10 = g_strdup_printf("view_%s_cr10", PB_DIRECTION_NAMES[side]);
        g_autofree char *at_5 = g_strdup_printf("view_%s_cr5", PB_DIRECTION_NAMES[side]);
        const double inner = draw(maker, at_10, 70, 0.1, side == PB_DOWN ? flaw : SOUND);
        maker->panel.angles_deg[0][side] = inner;
        maker->panel.angles_deg[1][side] =
            fmax(draw(maker, at_5, inner + 10, 0.1, SOUND), inner + 5);
    }
}

static void make_load(Maker *maker) {
    const PbModel *const model = maker->model;
    const Flaw flaw = flaw_if(maker, PB_DEFECT_HIGH_CURRENT, TOO_HIGH);
    maker->panel.vdd_v = isnan(model->power.vdd_v.typ) ? 5 : model->power.vdd_v.typ;
    maker->panel.current_a =
        draw(maker, "idd", 0.5, 0.2, flaw) / pb_sim_panel_load(&pb_model_item(model, "idd")->load);
}

/* Panels that a bench could take for a fault of its own. */
static void make_extremes(Maker *maker, bool is_flawless) {
    PbSimPanel *const panel = &maker->panel;
    if (is_flawless) {
        panel->droop = panel->tilt[0] = panel->tilt[1] = panel->tint = panel->coupling = 0;
        panel->flicker /= 30;
    }
    if (flaw_if(maker, PB_DEFECT_VERY_DIM, TOO_LOW))
        panel->white_cd_m2 /= 100;
    if (flaw_if(maker, PB_DEFECT_VERY_LEAKY, TOO_LOW))
        panel->contrast = 1.6;
    panel->tail_share = flaw_if(maker, PB_DEFECT_SLOW_TAIL, TOO_HIGH) * 0.15;
    panel->tail_ms = 200;
}

/* g_str_hash() gives neighbouring serials neighbouring numbers, which would make them alike. */
static unsigned long mixed_seed(unsigned seed, const char *serial, int attempt) {
    g_autofree char *text = g_strdup_printf("%u %d %s", seed, attempt, serial);
    g_autofree char *digest = g_compute_checksum_for_string(G_CHECKSUM_MD5, text, -1);
    digest[8] = '\0';
    return g_ascii_strtoull(digest, NULL, 16);
}

unsigned pb_simulation_load(const PbSimulation *simulation, const PbModel *model,
                            const char *serial, int attempt, PbScene *scene) {
    Maker maker = {model, scene->random, simulation->spread, simulation->defects,
                   .panel = {.pixels = model->pixels,
                             .width_mm = model->width_mm,
                             .height_mm = model->height_mm}};
    const bool stays = simulation->lies.lies & 1U << PB_LIE_PANEL_STAYS;
    gsl_rng_set(scene->random, mixed_seed(simulation->seed, stays ? "" : serial, 0));
    const bool is_unlucky = gsl_rng_uniform(scene->random) < simulation->defect_rate;
    maker.defects |= (unsigned)is_unlucky
                     << gsl_rng_uniform_int(scene->random, PB_DEFECT_NARROW_VIEW);
    maker.panel.contrast = fmax(
        draw(&maker, "contrast", 800, 0.5, flaw_if(&maker, PB_DEFECT_LIGHT_LEAK, TOO_LOW)), 11);
    maker.panel.gamma =
        draw(&maker, "gamma", 2.2, 0.08, flaw_if(&maker, PB_DEFECT_GAMMA, TOO_HIGH));
    make_colors(&maker);
    make_angles(&maker);
    make_field(&maker);
    make_luminance(&maker);
    make_crosstalk(&maker);
    make_flicker(&maker);
    make_edges(&maker);
    make_load(&maker);
    make_extremes(&maker, simulation->is_flawless);
    scene->panel = maker.panel;
    pb_liar_begin(&scene->liar, simulation->lies);
    scene->is_lit = !flaw_if(&maker, PB_DEFECT_NO_LIGHT, TOO_LOW);
    scene->stray_cd_m2 = simulation->stray_cd_m2;
    scene->lit_us = scene->clock ? pb_clock_now_us(scene->clock) : 0;
    scene->noise = simulation->noise;
    gsl_rng_set(scene->random, mixed_seed(simulation->seed, serial, attempt));
    return maker.defects;
}
