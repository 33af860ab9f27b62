-- Views for people who query a store themselves, the same in SQLite and in PostgreSQL. They are made
-- afresh after each migration, and a view only ever gains columns at its end. docs/store.md
-- describes them.

-- Finished runs of production that are not void.
CREATE VIEW counted_runs AS
SELECT seq, coalesce((SELECT c.tick FROM corrected_ticks c WHERE c.run_id = r.id), tick) AS tick,
       id, serial, serial_key, lot AS tested_lot,
       (SELECT a.lot FROM amendments a WHERE a.run_id = r.id AND a.kind = 'move'
        ORDER BY a.tick DESC, a.id DESC LIMIT 1) AS moved_lot,
       model, lower(model) AS model_key, revision, simulated, station, operator, plan, procedures,
       partial, attempt, started, finished, verdict AS run_verdict,
       CASE WHEN standing = 'FAIL' THEN 'FAIL' ELSE verdict END AS verdict,
       CASE WHEN details LIKE '%"retest":{"by":%' THEN 1 ELSE 0 END AS has_reason,
       CASE WHEN details LIKE '%"stopped_early":true%' THEN 1 ELSE 0 END AS stopped_early
FROM runs r
WHERE purpose = 'production' AND verdict IS NOT NULL
  AND NOT EXISTS (SELECT 1 FROM amendments a WHERE a.run_id = r.id AND a.kind = 'void');

-- Each item that failed in a result, or was not measured in it.
CREATE VIEW item_faults AS
SELECT r.serial_key, r.model_key, r.simulated, r.tick, r.id, r.serial, r.model, r.revision,
       r.procedures, i.name AS item, i.value, i.min, i.max,
       CASE WHEN i.verdict IN ('FAIL', 'MARGINAL') THEN 1 ELSE 0 END AS failed
FROM counted_runs r CROSS JOIN items i
WHERE i.run = r.seq AND r.run_verdict IN ('FAIL', 'INCOMPLETE')
  AND (i.verdict IN ('FAIL', 'ERROR', 'NOT_MEASURED')
       OR (i.verdict = 'MARGINAL' AND r.run_verdict = 'FAIL'
           AND NOT EXISTS (SELECT 1 FROM items o WHERE o.run = r.seq AND o.verdict = 'FAIL')));

-- Those that no later result supersedes: the rule of reports/records/outcome.c.
CREATE VIEW open_items AS
SELECT f.* FROM item_faults f
WHERE NOT EXISTS (
    SELECT 1 FROM counted_runs l LEFT JOIN items i ON i.run = l.seq AND i.name = f.item
    WHERE l.serial_key = f.serial_key AND l.model_key = f.model_key AND l.simulated = f.simulated
      AND l.run_verdict <> 'ERROR' AND (l.tick, l.id) > (f.tick, f.id)
      AND CASE WHEN i.name IS NULL
               THEN (f.procedures & l.procedures) = f.procedures
                    AND (f.failed = 0 OR (l.has_reason = 1 AND l.partial = 0))
               ELSE i.verdict NOT IN ('ERROR', 'NOT_MEASURED')
                    AND (f.failed = 0 OR l.has_reason = 1
                         OR (f.procedures <> 0 AND l.revision = f.revision
                             AND (f.min IS NULL OR i.min >= f.min)
                             AND (f.max IS NULL OR i.max <= f.max)))
          END);

-- Each run, with how its unit stands now.
CREATE VIEW run_standings AS
SELECT r.*,
       CASE (SELECT max(f.failed) FROM open_items f WHERE f.serial_key = r.serial_key
             AND f.model_key = r.model_key AND f.simulated = r.simulated)
           WHEN 1 THEN 'FAIL' WHEN 0 THEN 'INCOMPLETE' ELSE 'PASS' END AS standing,
       CASE WHEN EXISTS (
           SELECT 1 FROM item_faults f
           WHERE f.serial_key = r.serial_key AND f.model_key = r.model_key
             AND f.simulated = r.simulated AND NOT EXISTS (
               SELECT 1 FROM counted_runs l JOIN items i ON i.run = l.seq AND i.name = f.item
               WHERE l.serial_key = f.serial_key AND l.model_key = f.model_key AND l.simulated = f.simulated
                 AND l.run_verdict <> 'ERROR' AND (l.tick, l.id) < (f.tick, f.id)))
           THEN 0 ELSE 1 END AS first_pass
FROM counted_runs r
WHERE run_verdict <> 'ERROR';

-- In two halves, so that a query for one lot can use an index.
CREATE VIEW results AS
SELECT seq, tick, id, serial, tested_lot AS lot, model, revision, simulated, station, operator, plan,
       partial, attempt, started, finished, verdict, run_verdict, serial_key
FROM counted_runs
WHERE run_verdict <> 'ERROR' AND moved_lot IS NULL
UNION ALL
SELECT seq, tick, id, serial, moved_lot, model, revision, simulated, station, operator, plan,
       partial, attempt, started, finished, verdict, run_verdict, serial_key
FROM counted_runs
WHERE run_verdict <> 'ERROR' AND id IN (SELECT run_id FROM amendments WHERE kind = 'move');

CREATE VIEW item_results AS
SELECT r.id, r.serial, r.lot, r.model, r.revision, r.simulated, r.station, r.attempt, r.started,
       r.verdict, i.name AS item, i.value, i.unit, i.min, i.typ, i.max, i.verdict AS item_verdict,
       i.estimate, i.at_least, i.at_most, i.uncertainty
FROM results r JOIN items i ON i.run = r.seq;

CREATE VIEW reading_results AS
SELECT r.id, r.serial, r.lot, r.model, r.revision, r.simulated, r.station, r.attempt, r.started,
       g.kind, g.pattern, g.position, g.position_x, g.position_y, g.theta_deg, g.phi_deg, g.lv,
       g.x, g.y, g.raw_lv, g.raw_x, g.raw_y, g.value
FROM results r JOIN readings g ON g.run = r.seq
WHERE g.state = 'taken';

CREATE VIEW unit_attempts AS
SELECT r.seq, r.tick, r.id, r.serial, r.lot, r.model, r.revision, r.simulated, r.station, r.operator,
       r.plan, r.partial, r.attempt, r.started, r.finished, r.verdict,
       CASE WHEN lag(r.seq) OVER unit IS NULL THEN 1 ELSE 0 END AS is_first,
       CASE WHEN lead(r.seq) OVER unit IS NULL THEN 1 ELSE 0 END AS is_latest,
       s.standing
FROM results r JOIN run_standings s ON s.seq = r.seq
WHERE r.partial = 0 OR s.stopped_early = 1
WINDOW unit AS (PARTITION BY r.lot, r.model, r.revision, r.simulated, r.serial_key
                ORDER BY r.tick, r.id);

CREATE VIEW lot_yield AS
SELECT r.lot, r.model, r.revision, r.simulated, count(DISTINCT r.serial_key) AS units,
       1.0 * count(DISTINCT r.serial_key) FILTER (WHERE s.first_pass = 1)
           / count(DISTINCT r.serial_key) AS first_pass_yield,
       1.0 * count(DISTINCT r.serial_key) FILTER (WHERE s.standing = 'PASS')
           / count(DISTINCT r.serial_key) AS final_yield
FROM results r JOIN run_standings s ON s.seq = r.seq
GROUP BY r.lot, r.model, r.revision, r.simulated;

-- A unit is named by its latest result, or with none by its latest bench error.
CREATE VIEW unit_standings AS
SELECT r.serial, r.model, r.revision, coalesce(r.moved_lot, r.tested_lot) AS lot, r.simulated,
       coalesce((SELECT s.standing FROM run_standings s WHERE s.seq = r.seq), 'UNTESTED') AS standing,
       (SELECT count(*) FROM counted_runs l WHERE l.serial_key = r.serial_key
        AND l.model_key = r.model_key AND l.simulated = r.simulated AND l.run_verdict <> 'ERROR')
           AS attempts,
       r.serial_key
FROM counted_runs r
WHERE NOT EXISTS (
    SELECT 1 FROM counted_runs l
    WHERE l.serial_key = r.serial_key AND l.model_key = r.model_key AND l.simulated = r.simulated
      AND (l.run_verdict <> 'ERROR', l.tick, l.id) > (r.run_verdict <> 'ERROR', r.tick, r.id));
