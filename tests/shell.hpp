// Runs the multimax executable as a user would: from a shell, in a folder of its own.
#pragma once

#include "tests/catch.hpp"
#include "tests/scratch_folder.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <sys/wait.h>

namespace multimax::testing {

struct Finished {
    int status; // 128 plus the signal's number, if one ended it
    std::string out;
    std::string err;
};

class Shell : public ScratchFolder {
public:
    Shell() {
        std::filesystem::create_directory(path(".bin"));
        std::filesystem::create_symlink(MULTIMAX, path(".bin/multimax"));
    }

    // Runs shell text, with `multimax` on the path and `input` as standard input.
    Finished script(const std::string& text, std::string_view input = "") const {
        write(".script", text + "\n");
        write(".in", input);
        const int status = std::system(
            fmt::format("cd '{0}' && PATH='{0}.bin':$PATH sh .script <.in >.out 2>.err", path())
                .c_str());
        return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), read(".out"),
                read(".err")};
    }

    // The arguments may hold redirections.
    Finished multimax(const std::string& arguments, std::string_view input = "") const {
        return script("multimax " + arguments, input);
    }

    std::string read(const std::string& name) const { return readFile(path(name)); }
    nlohmann::json json(const std::string& name) const { return nlohmann::json::parse(read(name)); }
    bool has(const std::string& name) const { return std::filesystem::exists(path(name)); }
};

} // namespace multimax::testing
