#include "core/crypto.h"

#include <fmt/format.h>
#include <openssl/crypto.h>
#include <openssl/rand.h>
#include <openssl/sha.h>

#include <stdexcept>

namespace trivox {

Digest sha256Of(std::string_view bytes) {
    Digest digest{};
    SHA256(reinterpret_cast<const unsigned char*>(bytes.data()), bytes.size(), digest.data());
    return digest;
}

std::string hexDigestOf(std::string_view bytes, std::size_t digits) {
    return fmt::format("{:02x}", fmt::join(sha256Of(bytes), "")).substr(0, digits);
}

std::string randomToken() {
    std::array<unsigned char, 16> bytes{};
    if (RAND_bytes(bytes.data(), bytes.size()) != 1) throw std::runtime_error("the system gives no random numbers");
    return fmt::format("{:02x}", fmt::join(bytes, ""));
}

bool isSameSecret(std::string_view a, std::string_view b) {
    return CRYPTO_memcmp(sha256Of(a).data(), sha256Of(b).data(), Digest().size()) == 0;
}

std::string uidFrom(std::string_view text) {
    Digest bytes = sha256Of(text);
    // Version 8 and the variant of RFC 9562.
    bytes[6] = 0x80 | (bytes[6] & 0x0F);
    bytes[8] = 0x80 | (bytes[8] & 0x3F);
    __uint128_t number = 0;
    for (std::size_t index = 0; index < 16; ++index) number = number << 8 | bytes[index];
    return fmt::format("2.25.{}", number);
}

std::string newUid() {
    return uidFrom(randomToken());
}

}  // namespace trivox
