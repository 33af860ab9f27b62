/* The certificate of one run. */
#pragma once

#include "reports/charts/plot.h"
#include "reports/pdf/document.h"
#include "reports/records/outcome.h"

typedef struct {
    const PbRun *run;         /* with its readings */
    const PbModel *model;     /* as stored with it */
    const GPtrArray *others;  /* the unit's other runs, oldest first */
    const GPtrArray *signals; /* of PbPlot: its edges, its flicker and the like */
    const PbOutcome *outcome; /* of the unit, now */
} PbCertificate;

/* What a certificate says at its head. It is PASS only if the unit stands passed too. */
PbVerdict pb_certificate_verdict(const PbRun *run, const PbOutcome *outcome);

bool pb_certificate_save(const PbCertificate *certificate, const PbLetterhead *letterhead,
                         const char *path, GError **error) G_GNUC_WARN_UNUSED_RESULT;
