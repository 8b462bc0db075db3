#include "lab/json.hpp"

#include <nlohmann/json.hpp>

namespace multimax::lab {
namespace {

Json activityJson(const Statistics& s, const Activity& activity) {
    Json cpus = Json::array();
    for (const CpuActivity& cpu : activity.cpus)
        cpus.push_back({{"instructions", cpu.instructions},
                        {"cache_hits", cpu.hits},
                        {"cache_misses", cpu.misses},
                        {"invalidations", cpu.invalidations},
                        {"memory_wait_us", s.microseconds(cpu.memoryWait)},
                        {"bus_wait_us", s.microseconds(cpu.busWait)},
                        {"lock_wait_us", s.microseconds(cpu.lockWait)},
                        {"idle_us", s.microseconds(cpu.idle)},
                        {"system_us", s.microseconds(cpu.system)}});
    return {{"instructions", activity.total().instructions},
            {"bus",
             {{"reads", activity.bus.reads},
              {"writes", activity.bus.writes},
              {"interlocked", activity.bus.interlocked},
              {"utilization", s.utilization(activity)}}},
            {"cpus", cpus}};
}

} // namespace

std::string jsonText(const Json& json) {
    return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

Json configJson(const Settings& settings) {
    Json config;
    for (const SettingInfo& info : settings.list())
        std::visit([&](const auto& value) { config[info.key] = value; }, info.value);
    return config;
}

std::string toJson(const RunResult& result) {
    const Statistics& s = result.statistics;
    Json json = {{"outcome", nameOf(result.outcome)},
                 {"processors", s.processors},
                 {"simulated_us", s.simulatedUs()},
                 {"program_us", s.programUs()},
                 {"host_seconds", s.hostSeconds},
                 {"joyce",
                  {{"agents", s.tasks().agents},
                   {"channels", s.tasks().channels},
                   {"communications", s.tasks().communications},
                   {"failed_polls", s.tasks().failedPolls}}}};
    json.update(activityJson(s, s.whole));
    json["in_program"] = activityJson(s, s.program);
    json["config"] = configJson(s.settings);
    return jsonText(json);
}

} // namespace multimax::lab
