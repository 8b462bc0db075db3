#include "lab/monitor/replayed_file.hpp"

namespace multimax::lab {
namespace {

class NoFile : public umax::File {
    std::string read(std::size_t /*most*/) override { return ""; }
    void write(std::string_view /*bytes*/) override {}
};

} // namespace

ReplayedFile::ReplayedFile(std::shared_ptr<umax::File> file)
    : file_(file ? std::move(file) : std::make_shared<NoFile>()) {}

template <class Call>
void ReplayedFile::once(Call call) {
    if (position.calls == callsMade_) {
        try {
            call();
        } catch (const umax::CallFailure& failure) {
            if (failure.error == umax::Error::Interrupted) {
                interrupted_ = true;
                throw;
            }
            problem = file_->problem;
            failures_.emplace(callsMade_, failure);
        }
        ++callsMade_;
    }
    if (const auto failed = failures_.find(position.calls++); failed != failures_.end())
        throw umax::CallFailure(failed->second);
}

std::string ReplayedFile::read(std::size_t most) {
    once([&] { reads_.push_back(file_->read(most)); });
    return reads_.at(position.reads++);
}

void ReplayedFile::write(std::string_view bytes) {
    once([&] {
        file_->write(bytes);
        written_ += bytes;
    });
    position.bytesWritten += bytes.size();
}

void ReplayedFile::finish(bool complete) {
    file_->finish(complete);
    problem = file_->problem;
}

} // namespace multimax::lab
