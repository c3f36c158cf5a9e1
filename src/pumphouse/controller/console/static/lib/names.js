// The operator's words for the API's.

import { t } from "./words.js";

export const MODES = {
  auto: t("Automatic"),
  manual: t("Manual"),
  local: t("Local panel"),
  out_of_service: t("Out of service"),
};

export const ARRANGEMENTS = { parallel: t("Parallel"), series: t("Series") };

export const PUMP_STATES = {
  stopped: t("Stopped"),
  starting: t("Starting"),
  running: t("Running"),
  stopping: t("Stopping"),
  tripped: t("Tripped"),
  unknown: t("Unknown"),
};

export const POSITIONS = {
  open: t("open"),
  shut: t("shut"),
  between: t("part open"),
  contradictory: t("switch fault"),
  unknown: t("no signal"),
};

export const PRIORITIES = { urgent: t("Urgent"), high: t("High"), low: t("Low") };

export const REGIONS = {
  preferred: t("Preferred"),
  allowed: t("Allowed"),
  low: t("Too little flow"),
  high: t("Too much flow"),
};

export const groupTitle = ({ name, pumps }) =>
  pumps.length === 2 ? t("Pair {name}", { name }) : t("Pump {name}", { name });
