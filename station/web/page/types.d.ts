// What the API sends, as far as the page uses it. docs/api.md describes it.

export interface Place { name: string; x: number; y: number }
export interface Problem { error: string; code: string }
export interface Question { id: number; kind: string; text: string }
export interface Limits { min: number | null; typ: number | null; max: number | null; unit: string }

export interface Reading {
  kind: string; pattern: string; position: string; position_x: number; position_y: number; state: string;
  Lv?: number; x?: number; y?: number; value?: number; samples?: number; theta_deg?: number;
}

export interface Run {
  id: string; serial: string; model: string; revision: string; lot: string | null; attempt: number;
  plan: string; verdict: string; started: string; purpose: string; simulated: boolean; partial: boolean;
  station: string | null; operator: string | null; error: string | null; error_code?: string;
  proofs?: { held: string[]; suspects?: string[] };
  run_verdict: string; standing?: string; open_failures?: string[]; void?: boolean;
  rejection?: { by: string; reason: string }; amendments?: { kind: string; by: string; reason: string }[];
  warnings: string[]; waived?: string[]; readings: Reading[];
  retest?: { by: string; reason: string }; golden?: { ok: boolean; drift: string | null };
  items: Record<string, Limits & { value: number | null; verdict: string; estimate?: boolean; at_least?: boolean }>;
}

export interface Standing { serial: string; model: string; simulated: boolean; standing: string; open_failures: string[]; not_measured: string[] }

export interface Result extends Run {
  caveats: string[]; no_light: boolean;
  worst_points: { item: string; x: number; y: number }[];
  not_passed: { item: string; value: string; unit: string; min: string; max: string; verdict: string }[];
}

export interface Job {
  operator: string | null; lot: string | null; model_key: string; model: string; revision: string;
  plan: string; procedures: string; width_mm: number; height_mm: number; places: Place[];
  unmeasurable: { item: string; why: string }[];
}

export interface Unit {
  serial: string; done: number; total: number; warmup_left_s: number; readings: Reading[];
  next: { instrument: string; pattern: string; position: string; x: number; y: number; theta_deg: number; phi_deg: number } | null;
}

export interface Yields { units: number; first_pass_yield: number | null; final_yield: number | null }

export interface Latest { serial: string; verdict: string; purpose: string; aborted?: boolean }

/** What a key or a button does about the state that it was made for. */
export interface Actions {
  confirm(): void; giveReason(index: number): void; givePin(supervisor: string, pin: string): void; reject(): void; abort(): void;
}

export interface State {
  now: string; version: number; busy: boolean;
  station: { name: string; simulated: boolean; has_rack: boolean };
  job: Job | null; unit: Unit | null; question: Question | null; result: Result | null;
  refusal: Problem | null; stopped: string | null; undelivered: Problem | null; store_error: string | null;
  lot: (Yields & { cycle_s: number | null; latest: Latest[] }) | null;
  instruments: { role: string; driver: string; state: string; calibration: string; calibration_due: string | null }[];
  golden: { serial: string; hours_left: number; obstacle: string | null }[];
  rack: { serial: string; lit: string; warmup_min: number; clock_step_s: number; doubt: string | null }[];
  supervisors: string[];
  plants: { plant: string; waiting: number; error: string | null }[];
}

export interface Model {
  name: string; revision: string; description: string; plans: string[];
  limits?: Record<string, Limits & { guard_band: number; note: string | null }>;
  settings?: { section: string; key: string; value: string; assumed: string | null }[];
}

export interface Stats extends Yields {
  model: string; revision: string; simulated: boolean; runs: number; caveats: string[];
  pareto: { item: string; units: number }[];
  items: Record<string, Record<'n' | 'signals', number> & Record<'mean' | 'stdev' | 'cp' | 'cpk' | 'ppk', number | null> & { remark: string | null }>;
}
