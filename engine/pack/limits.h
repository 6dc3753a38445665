// The search's costs and caps. A pack's `limits` override these defaults.
#pragma once

#include <cstdint>

namespace lastmile {

// Costs are in units of one ordinary slip, such as a dropped bracket.
struct Limits {
  // Past this a formula has been rewritten rather than repaired.
  float max_cost = 4.5F;
  // How much dearer than the cheapest repair another may be and still be sought.
  float cost_slack = 1.2F;
  // Parser states kept at each gap between tokens.
  uint32_t beam_width = 24;
  // The budget of a request. It counts states, not time, so that answers repeat.
  uint32_t max_states = 300'000;
  // Cost for each nat of the prior. Near 1, deleting brackets wins too often.
  float prior_weight = 0.35F;

  // The paper's d, MaxLocalCost and MaxGlobalCost.
  uint32_t backtrack_depth = 2;
  float paper_local_cost = 3;
  float paper_global_cost = 3;

  // How far the ranker's opinion moves a candidate's score.
  float ranker_weight = 1;
  // The ranker is asked only about candidates this close to the leader.
  float ranker_margin = 1;

  // Confidence falls by a factor of e for each 1/sharpness of score.
  float confidence_sharpness = 3;
  // At this cost a lone repair is as likely to be wrong as right.
  float doubtful_cost = 3.5F;
  // How far a safe repair must score ahead of those that mean something else. `lastmile slips`
  // shows what each value gives. The default is wary, as it is for packs that nobody has measured.
  float safe_lead = 1.5F;

  // How deep the product lets calls, and brackets of any sort, nest. Zero means no limit.
  uint32_t call_nesting = 0;
  uint32_t bracket_nesting = 0;
};

}  // namespace lastmile
