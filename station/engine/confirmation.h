/* A failure is confirmed before it is stored: the bench proves itself again, and the readings that
 * decide each failing item are repeated once.
 *
 * The first value is the one on record, and a repeat never makes a PASS. If the repeat is inside
 * the limits by more than noise explains, one of the two was wrong. The first readings then become
 * faults, so that the item is an ERROR. */
#pragma once

#include "station/bench/proof/proof.h"
#include "station/procedures/evidence.h"

/* For a run whose items are judged. Does nothing if none fails. Fails if the bench does. */
bool pb_confirm_failures(const PbPass *first_pass, PbEvidence *evidence,
                         GError **error) G_GNUC_WARN_UNUSED_RESULT;
