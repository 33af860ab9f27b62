#include "instruments/emulators/scene.h"

#include "common/json.h"

#include <gsl/gsl_randist.h>
#include <math.h>

static const double DARK_V = 0.012;
static const double WHITE_V = 2; /* the detector's gain is set to suit the panel */
static const double COLD_LOSS = 0.15;
static const double WARMING_S = 180;
static const double STAGE_MM_PER_S = 400;
static const double STAGE_SETTLE_S = 0.1;

PbScene *pb_scene_new(void) {
    PbScene *const scene = g_new(PbScene, 1);
    const PbSimPanel panel = {.pixels = {1920, 1080},
                              .width_mm = 476.64,
                              .height_mm = 268.11,
                              .white_cd_m2 = 250,
                              .contrast = 1000,
                              .colors = {{0.64, 0.33}, {0.3, 0.6}, {0.15, 0.06}, {0.313, 0.329}},
                              .gamma = 2.2,
                              .droop = 0.3,
                              .flicker = 0.04,
                              .rise_ms = 4,
                              .fall_ms = 1.5,
                              .gray_slowness = 1.5,
                              .angles_deg = {{70, 70, 70, 70}, {80, 80, 80, 80}},
                              .vdd_v = 5,
                              .current_a = 0.8};
    *scene = (PbScene){.panel = panel,
                       .pattern = {.refresh_hz = 60, .first = pb_gray(255)},
                       .stage = PB_CENTER,
                       .is_lit = true,
                       .is_powered = true,
                       .noise = 1,
                       .random = gsl_rng_alloc(gsl_rng_taus2)};
    return scene;
}

void pb_scene_free(PbScene *scene) {
    pb_liar_clear(&scene->liar);
    gsl_rng_free(scene->random);
    g_free(scene->path);
    g_free(scene);
}

void pb_scene_fetch(PbScene *scene) {
    g_autoptr(json_t) json = scene->path ? json_load_file(scene->path, 0, NULL) : NULL;
    json_t *picture = NULL;
    PbPattern pattern;
    PbPlace stage = {0};
    double refresh_hz = 0;
    if (json_unpack(json, "{so sF sF sF sF sF}", "pattern", &picture, "refresh_hz", &refresh_hz,
                    "x", &stage.x, "y", &stage.y, "theta_deg", &stage.theta_deg, "phi_deg",
                    &stage.phi_deg) != 0 ||
        !pb_pattern_from_json(picture, &pattern))
        return;
    scene->pattern = pattern;
    scene->pattern.refresh_hz = refresh_hz;
    scene->stage = stage;
}

void pb_scene_publish(const PbScene *scene) {
    if (!scene->path)
        return;
    const PbPlace *const stage = &scene->stage;
    g_autoptr(json_t) json =
        json_pack("{so sf sf sf sf sf}", "pattern", pb_pattern_to_json(&scene->pattern),
                  "refresh_hz", scene->pattern.refresh_hz, "x", stage->x, "y", stage->y,
                  "theta_deg", stage->theta_deg, "phi_deg", stage->phi_deg);
    g_autofree char *text = pb_json_text(json);
    g_autoptr(GError) fault = NULL;
    if (!g_file_set_contents_full(scene->path, text, -1, G_FILE_SET_CONTENTS_CONSISTENT, 0666,
                                  &fault))
        g_printerr("%s\n", fault->message);
}

static PbPlace probe_place(const PbScene *scene, const double offset_mm[2]) {
    PbPlace place = scene->stage;
    place.x += offset_mm[0] / scene->panel.width_mm;
    place.y += offset_mm[1] / scene->panel.height_mm;
    return place;
}

static double noise_of(PbScene *scene, double deviation) {
    return gsl_ran_gaussian_ziggurat(scene->random, scene->noise * deviation);
}

/* The share of its light that the panel gives just now. */
static double brightness(const PbScene *scene) {
    const double lit_s =
        scene->clock ? (double)(pb_clock_now_us(scene->clock) - scene->lit_us) / 1e6 : INFINITY;
    return scene->is_lit && scene->is_powered ? 1 - COLD_LOSS * exp(-lit_s / WARMING_S) : 0;
}

static double as_read(PbScene *scene, double value, double own_noise) {
    return fabs(value * (1 + noise_of(scene, own_noise)) + scene->stray_cd_m2 +
                noise_of(scene, 1e-4));
}

PbXyz pb_scene_xyz(PbScene *scene, const double offset_mm[2]) {
    const PbPlace place = probe_place(scene, offset_mm);
    const PbXyz xyz = pb_sim_panel_xyz(&scene->panel, &scene->pattern, &place);
    const double gain = brightness(scene) * (1 + noise_of(scene, 1e-4));
    PbXyz read;
    read.X = as_read(scene, gain * xyz.X, 1e-4);
    read.Y = as_read(scene, gain * xyz.Y, 0);
    read.Z = as_read(scene, gain * xyz.Z, 1e-4);
    return pb_liar_read(&scene->liar, read, scene->panel.white_cd_m2);
}

double pb_scene_fma_percent(PbScene *scene, const double offset_mm[2]) {
    const PbPlace place = probe_place(scene, offset_mm);
    const double swing =
        brightness(scene) > 0 ? pb_sim_panel_flicker(&scene->panel, &scene->pattern, &place) : 0;
    return pb_liar_read_fma(&scene->liar, fabs(200 * swing + noise_of(scene, 0.02)));
}

PbWaveform *pb_scene_record(PbScene *scene, const double offset_mm[2], size_t count,
                            double rate_hz) {
    const PbPlace place = probe_place(scene, offset_mm);
    PbWaveform *const waveform = pb_waveform_new(count, rate_hz);
    pb_sim_panel_record(&scene->panel, &scene->pattern, &place, 20 * gsl_rng_uniform(scene->random),
                        waveform);
    pb_liar_detect(&scene->liar, waveform, scene->panel.white_cd_m2);
    const double gain = brightness(scene) * WHITE_V / scene->panel.white_cd_m2;
    for (size_t i = 0; i < count; i++)
        waveform->samples[i] =
            (float)(DARK_V + gain * waveform->samples[i] + noise_of(scene, 5e-4));
    return pb_liar_digitize(&scene->liar, waveform);
}

double pb_scene_move(PbScene *scene, double x, double y) {
    const double distance_mm = hypot((x - scene->stage.x) * scene->panel.width_mm,
                                     (y - scene->stage.y) * scene->panel.height_mm);
    scene->stage = pb_liar_move(&scene->liar, scene->stage, (PbPlace){.x = x, .y = y});
    return STAGE_SETTLE_S + distance_mm / STAGE_MM_PER_S;
}

void pb_scene_show(PbScene *scene, const PbPattern *pattern) {
    scene->pattern = pb_liar_show(&scene->liar, &scene->pattern, pattern);
}

void pb_scene_aim(PbScene *scene, const PbPlace *angles) {
    scene->stage = pb_liar_aim(&scene->liar, scene->stage, *angles);
}
