/* Models, tables and benches from text. Each ends the test if its text is not sound. */
#pragma once

#include "common/text/table.h"
#include "station/engine/engine.h"

/* Sweeps take only one trial in this many under the sanitizers, which are several times slower. */
#ifdef __SANITIZE_ADDRESS__
enum { SWEEP_STRIDE = 7 };
#else
enum { SWEEP_STRIDE = 1 };
#endif

GBytes *bytes_of(const char *text);

/* A 400 by 200 mm panel: `text` follows its [model] section, and starts on line 6. */
PbModel *try_model(const char *text, GError **error);
PbModel *model_of(const char *text);
PbModel *shipped_model(const char *name);

/* Named t.csv. */
PbTable *table_of(const char *text);

/* A readings file's first unit, judged under --only or the production plan. */
PbRun *judge_text(const PbModel *model, const char *only, const char *readings);

/* A folder that is removed with what it holds. */
typedef char Scratch;
Scratch *scratch_new(void);
void scratch_free(Scratch *folder);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Scratch, scratch_free)

/* A bench with a store of its own, and an operator who does all that is asked. */
typedef struct {
    PbUi ui;
    GPtrArray *questions; /* of strings */
    Scratch *folder;
    PbStation *station;
    PbModel *model;
    PbStore *store;
    PbEngine *engine;
} Rig;

/* `station` is a station file's text, or NULL for the simulated bench. Takes the model over. */
Rig *rig_new(const char *station, PbModel *model, const char *only);
void rig_free(Rig *rig);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Rig, rig_free)

/* Closes the instruments and starts on another station, with the same store and job. */
void rig_restart(Rig *rig, const char *station);

PbRun *rig_test(Rig *rig, const char *serial);

/* The same with no rules and no store, so that one serial can be tested any number of times. */
PbRun *rig_measure(Rig *rig, const char *serial);

/* The run's facts as they are stored. They last until the next call. */
const json_t *facts_of(const PbRun *run);

/* Its readings, less the witnesses and repeats. */
int count_values(const PbRun *run);

/* NAN if it has none. */
double value_of(const PbRun *run, const char *item);
