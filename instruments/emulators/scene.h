/* What the emulators of one bench have in common: a panel, what is on it and where the probes are.
 */
#pragma once

#include "common/clock.h"
#include "instruments/emulators/lies.h"
#include "instruments/emulators/panel.h"

#include <gsl/gsl_rng.h>

typedef struct PbScene PbScene;
struct PbScene {
    PbSimPanel panel;
    PbPattern pattern;
    PbPlace stage;   /* its point of reference, and the goniometer's angles */
    bool is_lit;     /* its backlight works */
    bool is_powered; /* true unless a supply says otherwise */
    double noise;    /* 1 for that of real instruments, 0 for none */
    double stray_cd_m2;
    /* With a clock, the panel was cold at `lit_us` and brightens from then on. */
    const PbClock *clock;
    int64_t lit_us;
    PbLiar liar;
    gsl_rng *random;
    char *path; /* of a file through which emulators in other processes share it; may be NULL */
};

/* With a plain sRGB panel that shows white, and the stage at its centre. */
PbScene *pb_scene_new(void);
void pb_scene_free(PbScene *scene);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PbScene, pb_scene_free)

/* Takes the pattern and the stage from the file, or puts them there. Without one, does nothing. */
void pb_scene_fetch(PbScene *scene);
void pb_scene_publish(const PbScene *scene);

/* What a meter at that offset from the stage reads, with its noise. */
PbXyz pb_scene_xyz(PbScene *scene, const double offset_mm[2]);
double pb_scene_fma_percent(PbScene *scene, const double offset_mm[2]);

/* The output of a photodetector there, in volts: a dark offset, the light and noise. */
PbWaveform *pb_scene_record(PbScene *scene, const double offset_mm[2], size_t count,
                            double rate_hz);

/* Moves the stage and returns the seconds that takes. */
double pb_scene_move(PbScene *scene, double x, double y);

/* What a generator and a goniometer do. */
void pb_scene_show(PbScene *scene, const PbPattern *pattern);
void pb_scene_aim(PbScene *scene, const PbPlace *angles);
