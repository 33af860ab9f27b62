/* Simulated units of a model: near its typical figures, with spread, and with defects on demand. */
#pragma once

#include "instruments/emulators/scene.h"
#include "limits/model.h"

typedef enum {
    PB_DEFECT_DIM,
    PB_DEFECT_DARK_CORNER,
    PB_DEFECT_LIGHT_LEAK,
    PB_DEFECT_RED_SHIFT, /* the four are in the order of PbColor */
    PB_DEFECT_GREEN_SHIFT,
    PB_DEFECT_BLUE_SHIFT,
    PB_DEFECT_WHITE_SHIFT,
    PB_DEFECT_CROSSTALK,
    PB_DEFECT_FLICKER,
    PB_DEFECT_SLOW_RISE,
    PB_DEFECT_SLOW_FALL,
    PB_DEFECT_NARROW_VIEW, /* from here on they escape the production plan */
    PB_DEFECT_GAMMA,
    PB_DEFECT_TINT,
    PB_DEFECT_HIGH_CURRENT,
    PB_DEFECT_NO_LIGHT,
    PB_DEFECT_VERY_DIM, /* and these look like faults of the bench */
    PB_DEFECT_VERY_LEAKY,
    PB_DEFECT_SLOW_TAIL,
} PbDefect;
extern const char *const PB_DEFECT_NAMES[];

typedef struct {
    unsigned seed;
    unsigned defects;   /* a bit each, for every unit */
    double defect_rate; /* the share of units that get one at random */
    double stray_cd_m2; /* from the room */
    double noise;       /* of the instruments: 1 is usual */
    double spread;      /* from unit to unit: 1 is usual */
    bool is_flawless;   /* evenly lit, with no crosstalk and hardly any flicker */
    PbLies lies;
} PbSimulation;

/* The section [simulation]. */
void pb_simulation_read(PbIni *ini, PbSimulation *simulation);

/* Puts a unit on the bench. The same seed and serial give the same panel; its noise also depends
 * on the attempt. Returns its defects, a bit each. */
unsigned pb_simulation_load(const PbSimulation *simulation, const PbModel *model,
                            const char *serial, int attempt, PbScene *scene);
