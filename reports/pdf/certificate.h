/* The certificate of one run. */
#pragma once

#include "reports/charts/plot.h"
#include "reports/pdf/document.h"
#include "reports/records/run.h"

typedef struct {
    const PbRun *run;         /* with its readings */
    const PbModel *model;     /* as stored with it */
    const GPtrArray *others;  /* the unit's other runs, oldest first */
    const GPtrArray *signals; /* of PbPlot: its edges, its flicker and the like */
} PbCertificate;

bool pb_certificate_save(const PbCertificate *certificate, const PbLetterhead *letterhead,
                         const char *path, GError **error) G_GNUC_WARN_UNUSED_RESULT;
