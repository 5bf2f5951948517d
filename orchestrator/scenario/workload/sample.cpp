#include "orchestrator/scenario/workload/sample.hpp"

#include <algorithm>

namespace tiernet::input {

double read_sample_share(const Setting& workload) {
  const auto share_of = [](const Setting& each) {
    if (!each["sample"].given()) return 1.0;
    const double share = each["sample"].as(parse_share);
    if (share == 0) each["sample"].expected("a share above 0");
    return share;
  };
  double share = 1;
  for (const Setting& each : workload.children) share = std::min(share, share_of(each));
  for (const Setting& each : workload.children) {
    if (share_of(each) == share) continue;
    each.fail("the classes share the caches, so all must be traces with the same 'sample'");
  }
  return share;
}

KeySample describe_sample(double share, std::span<ScannedTrace* const> traces,
                          const Setting& catalog) {
  double kept_rows = 0;
  double all_rows = 0;
  double kept_bytes = 0;
  double all_bytes = 0;
  for (const ScannedTrace* trace : traces) {
    kept_rows += static_cast<double>(trace->rows - trace->writes - trace->deletes);
    all_rows += static_cast<double>(trace->reads_read);
    kept_bytes += static_cast<double>(trace->bytes.value_or(0));
    all_bytes += static_cast<double>(trace->bytes_read);
  }
  KeySample sample{.share = share};
  if (all_rows > 0) sample.request_excess = kept_rows / (share * all_rows);
  const bool sized_by_trace = all_bytes > 0 && !catalog["size"].given();
  sample.byte_excess = sized_by_trace ? kept_bytes / (share * all_bytes) : sample.request_excess;
  const Setting& origins = catalog["origins"];
  sample.scales_catalog = origins.is_map() || origins.text == "uniform";
  if (catalog["objects"].given()) {
    catalog["objects"].fail("a sample decides the objects; leave this key out");
  }
  return sample;
}

}  // namespace tiernet::input
