#include "lab/monitor/replayed_file.hpp"

namespace multimax::lab {
namespace {

class NoFile : public umax::File {
    std::string read(std::size_t /*most*/) override { return ""; }
    void write(std::string_view /*bytes*/) override {}
};

} // namespace

ReplayedFile::ReplayedFile(std::shared_ptr<umax::File> file, std::size_t keptBytes)
    : file_(file ? std::move(file) : std::make_shared<NoFile>()), keptBytes_(keptBytes) {}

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
    const std::uint64_t call = position.calls;
    once([&] {
        if (std::string bytes = readAnew(most); !bytes.empty())
            reads_.emplace(call, std::move(bytes));
    });
    const auto found = reads_.find(call);
    return found != reads_.end() ? found->second : "";
}

// A line at a time, as the file itself gives it, however the forgotten reads had cut it up.
std::string ReplayedFile::readAnew(std::size_t most) {
    if (unread_.empty())
        return file_->read(most);
    if (unread_.size() < most && unread_.find('\n') == std::string::npos)
        unread_ += file_->read(most - unread_.size());
    const std::size_t lineEnd = std::min(unread_.find('\n'), unread_.size() - 1) + 1;
    std::string line = unread_.substr(0, std::min(most, lineEnd));
    unread_.erase(0, line.size());
    return line;
}

void ReplayedFile::write(std::string_view bytes) {
    once([&] { file_->write(bytes); });
    keep(bytes);
    position.bytesWritten += bytes.size();
}

// A replay writes the bytes again, so what is kept can follow the run to any time.
void ReplayedFile::keep(std::string_view bytes) {
    if (position.bytesWritten < keptFrom_ || position.bytesWritten > keptFrom_ + kept_.size()) {
        kept_.clear();
        keptFrom_ = position.bytesWritten;
    }
    const std::size_t known = keptFrom_ + kept_.size() - position.bytesWritten;
    kept_ += bytes.substr(std::min(known, bytes.size()));
    if (kept_.size() / 2 > keptBytes_) {
        keptFrom_ += kept_.size() - keptBytes_;
        kept_.erase(0, kept_.size() - keptBytes_);
    }
}

std::string_view ReplayedFile::written() const {
    const std::uint64_t length = position.bytesWritten - keptFrom_; // wraps if it lies before
    return std::string_view(kept_).substr(0, length <= kept_.size() ? length : 0);
}

void ReplayedFile::forgetFuture() {
    std::string again;
    for (auto read = reads_.lower_bound(position.calls); read != reads_.end();
         read = reads_.erase(read))
        again += read->second;
    unread_.insert(0, again);
    failures_.erase(failures_.lower_bound(position.calls), failures_.end());
    callsMade_ = position.calls;
    kept_.resize(written().size());
}

void ReplayedFile::finish(bool complete) {
    file_->finish(complete);
    problem = file_->problem;
}

} // namespace multimax::lab
