/* The record of one test of one unit. */
#pragma once

#include "reports/records/facts.h"
#include "reports/records/item_format.h"

/* Only the first counts towards attempts and yield. */
typedef enum {
    PB_FOR_PRODUCTION,
    PB_FOR_GOLDEN_CHECK,
    PB_FOR_GOLDEN_BASELINE,
    PB_FOR_CALIBRATION,
    PB_FOR_GAUGE_STUDY,
} PbPurpose;
extern const char *const PB_PURPOSE_NAMES[];

/* How a unit stands, from all its runs. */
typedef enum {
    PB_STANDS_PASSED,
    PB_STANDS_FAILED,
    PB_STANDS_UNTESTED, /* it has only bench errors */
    PB_STANDS_INCOMPLETE,
    PB_NO_STANDING, /* of a run that is not of production, or not stored yet */
} PbStanding;
/* The last has NULL. */
extern const char *const PB_STANDING_NAMES[];

typedef enum { PB_VOID, PB_MOVE } PbAmendmentKind;
extern const char *const PB_AMENDMENT_NAMES[];

/* A later record about a run. Its strings are the run's. */
typedef struct {
    PbAmendmentKind kind;
    const char *made; /* UTC */
    const char *by, *reason;
    const char *account;           /* the system's; may be NULL */
    const char *from_lot, *to_lot; /* of a move; the first may be NULL */
} PbAmendment;

typedef struct {
    /* Strings live in `strings`. Those that may be NULL say so. */
    const char *id; /* a UUID */
    const char *serial;
    const char *lot, *operator_name; /* may be NULL */
    const char *station;             /* NULL for readings from a file */
    const char *model, *revision, *model_digest;
    const char *plan;
    PbProcedures procedures;
    bool partial; /* the plan leaves out some of the model's production plan */
    bool simulated;
    PbPurpose purpose;
    int attempt;
    const char *started, *finished; /* UTC; the second is NULL while the run is open */
    const char *version;            /* of the program */
    PbVerdict verdict;              /* of this run alone; see pb_run_reported_verdict() */
    const char *error;              /* what went wrong on the bench; may be NULL */

    /* The unit's, once this run had ended. The items' names stand between spaces. */
    PbStanding standing;
    const char *open_failures;
    bool predates_standings; /* stored in format 1, so those two were worked out later */

    /* These are the store's. A move has set `lot` already. */
    int64_t tick;       /* orders the runs of one unit */
    GArray *amendments; /* of PbAmendment, oldest first; NULL for none */
    bool is_void;
    bool is_selected; /* the filter asked for it, where a walk also gives its unit's other runs */

    GArray *items;       /* of PbItem */
    GPtrArray *readings; /* of PbReading */
    GPtrArray *warnings; /* of strings */
    PbFacts facts;
    GStringChunk *strings;
} PbRun;

/* Empty, with the verdict ERROR until it has a better one. */
PbRun *pb_run_new(void);
void pb_run_free(PbRun *run);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PbRun, pb_run_free)

/* A copy of `text` that lives as long as the run, as valid UTF-8; NULL for NULL. */
const char *pb_run_keep(PbRun *run, const char *text);

/* Adds a sentence to what the run has had waived. */
void pb_run_add_waived(PbRun *run, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* NULL if the run has no item of that name. */
const PbItem *pb_run_item(const PbRun *run, const char *name);

/* The names of its items with that verdict, between `separator`s. The caller frees it. */
char *pb_run_item_names(const PbRun *run, PbItemVerdict verdict, const char *separator);

/* Whether any of its items has a stated uncertainty. */
bool pb_run_has_uncertainty(const PbRun *run);

/* Whether it counts towards yield: it is of production, no fault of the bench, and not void. */
bool pb_run_is_result(const PbRun *run);

/* What people and controllers are told: FAIL while the unit has an open failure, else its own. */
PbVerdict pb_run_reported_verdict(const PbRun *run);

/* Names between spaces, such as `open_failures`, as a JSON array; and between commas, which the
 * caller frees. */
json_t *pb_names_to_json(const char *names);
char *pb_names_with_commas(const char *names);

/* As `--json` prints it; and raw readings, without their samples. */
json_t *pb_run_to_json(const PbRun *run);
json_t *pb_readings_to_json(const GPtrArray *readings);

/* The first, with the second as its `readings`. */
json_t *pb_run_to_json_with_readings(const PbRun *run);

/* Whether an item is a reason for a FAIL: outside its limits, or marginal where that is the cause.
 */
bool pb_item_fails_run(const PbItem *item, const PbRun *run);

/* The luminance of white at each of the model's points, NAN where the run's uniformity has none.
 * Returns how many it has. */
size_t pb_run_whites(const PbRun *run, const PbModel *model, double *cd_m2);
