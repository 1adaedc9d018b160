#pragma once

#include <dcmtk/dcmnet/dimse.h>

#include <optional>

#include "pacs/client.h"
#include "pacs/dimse/transport.h"

namespace trivox::pacs {

inline std::vector<const char*> plainSyntaxes() {
    return {UID_LittleEndianExplicitTransferSyntax, UID_LittleEndianImplicitTransferSyntax};
}

/// A presentation context to propose.
struct Offer {
    std::string sopClass;
    std::vector<const char*> syntaxes = plainSyntaxes();
    bool isForReceiving = false;

    bool operator==(const Offer&) const = default;
};

inline constexpr std::size_t kMaxOffers = 128;

/// One DICOM association. It ends when this goes. Throws FileError and Cancelled.
class Association {
public:
    using Context = T_ASC_PresentationContextID;

    struct Message {
        Context context = 0;
        T_DIMSE_Message command{};
    };

    /// Calls the server.
    Association(Transport& transport, const std::vector<Offer>& offers);
    /// Answers a call on a socket, which it takes over. It accepts storage of any kind, if the call is for our title.
    Association(Transport& transport, int socket);
    Association(const Association&) = delete;
    Association& operator=(const Association&) = delete;

    /// Zero where the server refused that offer.
    Context contextOf(std::size_t offer) const;
    DIC_US nextMessageId() { return link_->nextMsgID++; }

    void send(Context context, T_DIMSE_Message command, DcmDataset* data = nullptr);
    /// Nothing when the peer ends the association in good order.
    std::optional<Message> receive();
    /// The next message, which must be one of these.
    Message expect(T_DIMSE_Command kind, T_DIMSE_Command otherKind = DIMSE_NOTHING);
    /// The small data set that follows a message.
    std::unique_ptr<DcmDataset> receiveData(Context context);
    /// Takes the object that follows a C-STORE request, if the inbox wants it, and answers.
    void receiveObject(Message& request, Inbox& inbox);
    /// Ends it in good order, as far as the server goes along.
    void release() { ASC_releaseAssociation(link_.get()); }

private:
    struct Drop {
        void operator()(T_ASC_Network* network) const { ASC_dropNetwork(&network); }
        void operator()(T_ASC_Association* link) const { ASC_destroyAssociation(&link); }
    };

    void openNetwork(T_ASC_NetworkRole role);
    void acceptOffers();
    void check(const OFCondition& status) const;
    /// Returns false when there were more than `mostBytes`.
    bool receiveBytes(Context context, DcmOutputStream& into, std::uint64_t mostBytes);

    Transport& transport_;
    std::unique_ptr<T_ASC_Network, Drop> network_;
    std::unique_ptr<T_ASC_Association, Drop> link_;
};

}  // namespace trivox::pacs
