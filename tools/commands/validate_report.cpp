#include "commands/validate_report.hpp"

#include <algorithm>
#include <pugixml.hpp>
#include <sstream>

#include "base/report.hpp"
#include "json/message_json.hpp"

namespace vdmeta {
namespace {

const char* severity_name(Rule rule) {
  return info(rule).severity == Severity::error ? "error" : "warning";
}

int64_t count_of(const FileReport& report, const Policy& policy, Severity severity) {
  int64_t total = 0;
  for (const auto& [rule, count] : report.findings.counts()) {
    if (info(rule).severity == severity && !policy.waived.contains(rule)) total += count;
  }
  return total;
}

/// A line for each finding of a rule that was kept, and one for the rest.
std::string lines_of(const FileReport& report, Rule rule, std::string_view prefix) {
  std::string text;
  int64_t rest = report.findings.counts().at(rule);
  for (const auto& [problem, place] : report.findings.kept()) {
    if (problem.rule != rule) continue;
    --rest;
    text += prefix;
    if (place.frame) text += fmt::format("frame {}{}", *place.frame, place.byte ? ", " : ": ");
    if (place.byte) text += fmt::format("byte {}: ", *place.byte);
    text += fmt::format("{}: {} [{}, spec {}]\n", severity_name(rule), printable(problem.message),
                        info(rule).id, info(rule).clause);
  }
  if (rest > 0) text += fmt::format("{}{} more [{}]\n", prefix, rest, info(rule).id);
  return text;
}

Json file_json(const FileReport& report, const Policy& policy) {
  Json json = {{"file", report.name},
               {"valid", report.passes(policy)},
               {"frames", report.frames},
               {"errors", count_of(report, policy, Severity::error)},
               {"warnings", count_of(report, policy, Severity::warning)},
               {"counts", Json::object()},
               {"findings", Json::array()}};
  if (!report.unreadable.empty()) json["unreadable"] = report.unreadable;
  for (const auto& [rule, count] : report.findings.counts())
    json["counts"][std::string(info(rule).id)] = count;
  const auto number = [](const std::optional<int64_t>& value) {
    return value ? Json(*value) : Json();
  };
  for (const auto& [problem, place] : report.findings.kept()) {
    json["findings"].push_back({{"rule", info(problem.rule).id},
                                {"severity", severity_name(problem.rule)},
                                {"clause", info(problem.rule).clause},
                                {"waived", policy.waived.contains(problem.rule)},
                                {"frame", number(place.frame)},
                                {"byte", number(place.byte)},
                                {"message", problem.message}});
  }
  return json;
}

/// XML holds only valid UTF-8, and not these two characters.
std::string xml_safe(const std::string& text) {
  std::string safe = valid_utf8(text);
  for (const std::string_view banned : {"\xef\xbf\xbe", "\xef\xbf\xbf"}) {
    for (size_t at = 0; (at = safe.find(banned, at)) != std::string::npos;)
      safe.replace(at, 3, "\ufffd");
  }
  return safe;
}

bool was_checked(const FileReport& report, Rule rule) {
  return (report.deep || !needs_decoding(rule)) && (report.has_target || !needs_target(rule)) &&
         (report.is_package || !needs_package(rule));
}

void add_suite(pugi::xml_node suite, const FileReport& report, const Policy& policy) {
  const std::string name = xml_safe(printable(report.name));
  std::map<std::string, int> totals{{"tests", 0}, {"failures", 0}, {"errors", 0}, {"skipped", 0}};
  const auto add_case = [&](std::string_view id) {
    pugi::xml_node test = suite.append_child("testcase");
    test.append_attribute("classname") = name.c_str();
    test.append_attribute("name") = std::string(id).c_str();
    ++totals["tests"];
    return test;
  };
  if (!report.unreadable.empty()) {
    add_case("readable").append_child("error").append_attribute("message") =
        xml_safe(printable(report.unreadable)).c_str();
    ++totals["errors"];
  }
  for (const RuleInfo& rule :
       report.unreadable.empty() ? all_rules() : std::span<const RuleInfo>()) {
    pugi::xml_node test = add_case(rule.id);
    if (policy.waived.contains(rule.rule) || !was_checked(report, rule.rule)) {
      test.append_child("skipped");
      ++totals["skipped"];
    } else if (report.findings.counts().contains(rule.rule)) {
      const bool fails = policy.fails(rule.rule);
      pugi::xml_node detail = test.append_child(fails ? "failure" : "system-out");
      if (fails) detail.append_attribute("message") = std::string(rule.summary).c_str();
      detail.text() = xml_safe(lines_of(report, rule.rule, "")).c_str();
      totals["failures"] += static_cast<int>(fails);
    }
  }
  suite.append_attribute("name") = name.c_str();
  for (const auto& [key, total] : totals) suite.append_attribute(key.c_str()) = total;
}

}  // namespace

bool FileReport::passes(const Policy& policy) const {
  return unreadable.empty() && std::ranges::none_of(findings.counts(), [&](const auto& entry) {
           return policy.fails(entry.first);
         });
}

std::string report_text(const FileReport& report, const Policy& policy) {
  const std::string prefix = printable(report.name) + ": ";
  if (!report.unreadable.empty()) return prefix + "unreadable\n";
  std::string text;
  int64_t waived = 0;
  for (const auto& [rule, count] : report.findings.counts()) {
    if (policy.waived.contains(rule)) {
      waived += count;
    } else {
      text += lines_of(report, rule, prefix);
    }
  }
  return text + fmt::format("{}{} ({}, {}, {}{})\n", prefix,
                            report.passes(policy) ? "valid" : "INVALID",
                            counted(report.frames, "frame"),
                            counted(count_of(report, policy, Severity::error), "error"),
                            counted(count_of(report, policy, Severity::warning), "warning"),
                            waived > 0 ? fmt::format(", {} waived", waived) : "");
}

std::string report_json(const std::vector<FileReport>& reports, const Policy& policy) {
  Json json = {{"valid", true}, {"files", Json::array()}};
  for (const FileReport& report : reports) {
    json["files"].push_back(file_json(report, policy));
    if (!report.passes(policy)) json["valid"] = false;
  }
  return format_json(json) + '\n';
}

std::string report_junit(const std::vector<FileReport>& reports, const Policy& policy) {
  pugi::xml_document document;
  pugi::xml_node suites = document.append_child("testsuites");
  suites.append_attribute("name") = "vdmeta validate";
  for (const FileReport& report : reports)
    add_suite(suites.append_child("testsuite"), report, policy);
  std::ostringstream text;
  document.save(text, "  ");
  return text.str();
}

std::string rules_text() {
  std::string text;
  for (const RuleInfo& rule : all_rules()) {
    text += fmt::format("{:<26}{:<9}{:<5}{}\n", rule.id, severity_name(rule.rule), rule.clause,
                        rule.summary);
  }
  return text;
}

}  // namespace vdmeta
