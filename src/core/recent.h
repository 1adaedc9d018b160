#pragma once

#include <algorithm>
#include <list>

namespace trivox {

/// The few values that were asked for last. A reference to one lasts until `kCount` others have been asked for.
template <class Key, class Value, std::size_t kCount>
class Recent {
public:
    template <class Make>
    Value& of(const Key& key, const Make& make) {
        const auto found = std::ranges::find(entries_, key, &Entry::key);
        if (found != entries_.end()) {
            entries_.splice(entries_.begin(), entries_, found);
        } else {
            if (entries_.size() == kCount) entries_.pop_back();
            entries_.push_front({key, make()});
        }
        return entries_.front().value;
    }

private:
    struct Entry {
        Key key;
        Value value;
    };

    std::list<Entry> entries_;
};

}  // namespace trivox
