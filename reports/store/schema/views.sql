
-- Views for people who query a store themselves, the same in SQLite and in PostgreSQL. They are made
-- afresh after each migration. docs/store.md describes them.

DROP VIEW IF EXISTS lot_yield;
DROP VIEW IF EXISTS unit_attempts;
DROP VIEW IF EXISTS reading_results;
DROP VIEW IF EXISTS item_results;
DROP VIEW IF EXISTS results;

CREATE VIEW results AS
SELECT seq, tick, id, serial, lot, model, revision, simulated, station, operator, plan, partial,
       attempt, started, finished, verdict
FROM runs
WHERE purpose = 'production' AND verdict <> 'ERROR';

CREATE VIEW item_results AS
SELECT r.id, r.serial, r.lot, r.model, r.revision, r.simulated, r.station, r.attempt, r.started,
       r.verdict, i.name AS item, i.value, i.unit, i.min, i.typ, i.max, i.verdict AS item_verdict,
       i.estimate, i.at_least
FROM results r JOIN items i ON i.run = r.seq;

CREATE VIEW reading_results AS
SELECT r.id, r.serial, r.lot, r.model, r.revision, r.simulated, r.station, r.attempt, r.started,
       g.kind, g.pattern, g.position, g.position_x, g.position_y, g.theta_deg, g.phi_deg, g.lv,
       g.x, g.y, g.raw_lv, g.raw_x, g.raw_y, g.value
FROM results r JOIN readings g ON g.run = r.seq
WHERE g.state = 'taken';

CREATE VIEW unit_attempts AS
SELECT results.*,
       CASE WHEN lag(seq) OVER unit IS NULL THEN 1 ELSE 0 END AS is_first,
       CASE WHEN lead(seq) OVER unit IS NULL THEN 1 ELSE 0 END AS is_latest
FROM results
WHERE partial = 0
WINDOW unit AS (PARTITION BY lot, model, revision, simulated, serial ORDER BY tick, id);

CREATE VIEW lot_yield AS
SELECT lot, model, revision, simulated, count(DISTINCT serial) AS units,
       1.0 * count(*) FILTER (WHERE is_first = 1 AND verdict = 'PASS') / count(DISTINCT serial)
           AS first_pass_yield,
       1.0 * count(*) FILTER (WHERE is_latest = 1 AND verdict = 'PASS') / count(DISTINCT serial)
           AS final_yield
FROM unit_attempts
GROUP BY lot, model, revision, simulated;
