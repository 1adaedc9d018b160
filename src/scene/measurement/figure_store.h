#pragma once

#include <algorithm>
#include <functional>
#include <list>
#include <mutex>
#include <optional>

namespace trivox {

/// Whether whoever asks for figures can wait for them. Painting cannot.
enum class Wait { No, Yes };

/// A thread that paints sets this. It runs work on another thread, and has the picture painted again afterwards; it
/// may also drop it, since that painting asks anew.
inline thread_local std::function<void(std::function<void()>)> workOutElsewhere;

/// The figures that were asked for last, for all threads.
template <class Key, class Value, std::size_t kCount>
class FigureStore {
public:
    /// Nothing while they are being worked out elsewhere. `make` must own what it needs.
    std::optional<Value> of(const Key& key, Wait wait, const std::function<Value()>& make) {
        if (std::optional<Value> known = find(key)) return known;
        if (wait == Wait::No && workOutElsewhere) {
            workOutElsewhere([=, this] { of(key, Wait::Yes, make); });
            return std::nullopt;
        }
        Value made = make();
        const std::lock_guard lock(mutex_);
        if (entries_.size() == kCount) entries_.pop_back();
        entries_.emplace_front(key, made);
        return made;
    }

private:
    using Entry = std::pair<Key, Value>;

    std::optional<Value> find(const Key& key) {
        const std::lock_guard lock(mutex_);
        const auto found = std::ranges::find(entries_, key, &Entry::first);
        if (found == entries_.end()) return std::nullopt;
        entries_.splice(entries_.begin(), entries_, found);
        return found->second;
    }

    std::mutex mutex_;
    std::list<Entry> entries_;
};

/// A part of a key that does not keep its object alive, and is never mistaken for a later one at the same address.
struct ObjectKey {
    std::weak_ptr<const void> object;

    bool operator==(const ObjectKey& other) const {
        return !object.owner_before(other.object) && !other.object.owner_before(object);
    }
};

}  // namespace trivox
