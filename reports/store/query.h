/* A PbFilter as SQL on the table `runs`, for the files that read a store. */
#pragma once

#include "reports/store/sql.h"

/* A run's tick after any correction, and its lot after any move. */
#define PB_SQL_TICK \
    "coalesce((SELECT c.tick FROM corrected_ticks c WHERE c.run_id = runs.id), runs.tick)"
#define PB_SQL_LOT \
    "coalesce((SELECT a.lot FROM amendments a WHERE a.run_id = runs.id AND a.kind = 'move' ORDER " \
    "BY a.tick DESC, a.id DESC LIMIT 1), runs.lot)"
#define PB_SQL_NOT_VOID \
    "NOT EXISTS (SELECT 1 FROM amendments a WHERE a.run_id = runs.id AND a.kind = 'void')"

enum { PB_MOST_CONDITION_VALUES = 11 };

typedef struct {
    GString *sql; /* its parameters are numbered, so a statement may have it more than once */
    char *values[PB_MOST_CONDITION_VALUES];
    size_t count;
} PbCondition;

PbCondition pb_condition_make(const PbFilter *filter);
void pb_condition_clear(PbCondition *condition);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(PbCondition, pb_condition_clear)

/* Streams the rows of a statement that has the condition in it. The condition must outlive them. */
PbRows pb_condition_query(PbStore *store, const char *sql, const PbCondition *condition);
