#include "pacs/dimse/association.h"

#include <dcmtk/dcmdata/dcostrmb.h>
#include <dcmtk/dcmdata/dcostrmf.h>
#include <dcmtk/dcmdata/dcuid.h>
#include <fmt/core.h>

#include <algorithm>

#include "core/text.h"
#include "io/dicom/data_set.h"
#include "io/dicom/transfer_syntax.h"

namespace trivox::pacs {
namespace {

constexpr const char* kCheckAddress = "Check the host, the port, and whether it needs TLS.";

[[noreturn]] void failWithRejection(const Server& server, T_ASC_Parameters* parameters) {
    T_ASC_RejectParameters rejection{};
    ASC_getRejectParameters(parameters, &rejection);
    if (rejection.reason == ASC_REASON_SU_CALLEDAETITLENOTRECOGNIZED)
        server.fail(fmt::format("the server's AE title is not {}", Endpoint::of(server.address).title),
                    "Correct it in the address; letter case counts.");
    if (rejection.reason == ASC_REASON_SU_CALLINGAETITLENOTRECOGNIZED)
        server.fail(fmt::format("the server does not know our AE title {}", server.ownTitle),
                    "Ask its administrator to add it, or use one that it knows.");
    if (rejection.result == ASC_RESULT_REJECTEDTRANSIENT)
        server.fail("the server refused the association for now", "Try again later.");
    server.fail("the server refused the association", "Check both AE titles, and that it knows this machine.");
}

/// The sender's first choice of those that lose nothing.
const char* bestSyntaxOf(const T_ASC_PresentationContext& offer) {
    const char* best = nullptr;
    for (int index = offer.transferSyntaxCount - 1; index >= 0; --index) {
        const DcmXfer syntax(offer.proposedTransferSyntaxes[index]);
        if (syntax.getXfer() != EXS_Unknown && (!dicom::allowsLoss(syntax) || best == nullptr))
            best = offer.proposedTransferSyntaxes[index];
    }
    return best;
}

}  // namespace

void Association::openNetwork(T_ASC_NetworkRole role) {
    T_ASC_Network* network = nullptr;
    const OFCondition status = ASC_initializeNetwork(role, 0, transport_.server().timeoutS, &network);
    network_.reset(network);
    check(status);
    check(ASC_setTransportLayer(network, &transport_, 0));
}

Association::Association(Transport& transport, const std::vector<Offer>& offers) : transport_(transport) {
    const Server& server = transport.server();
    const Endpoint peer = Endpoint::of(server.address);
    openNetwork(NET_REQUESTOR);
    T_ASC_Parameters* parameters = nullptr;
    const int connectingS = std::min(server.timeoutS, 8);
#if OFFIS_DCMTK_VERSION_NUMBER >= 368
    check(ASC_createAssociationParameters(&parameters, ASC_MAXIMUMPDUSIZE, connectingS));
#else
    check(ASC_createAssociationParameters(&parameters, ASC_MAXIMUMPDUSIZE));
#endif
    ASC_setAPTitles(parameters, server.ownTitle.c_str(), peer.title.c_str(), nullptr);
    ASC_setPresentationAddresses(parameters, "localhost", fmt::format("{}:{}", peer.host, peer.port).c_str());
    for (std::size_t index = 0; index < std::min(offers.size(), kMaxOffers); ++index) {
        std::vector<const char*> syntaxes = offers[index].syntaxes;
        ASC_addPresentationContext(parameters, 2 * index + 1, offers[index].sopClass.c_str(), syntaxes.data(),
                                   static_cast<int>(syntaxes.size()),
                                   offers[index].isForReceiving ? ASC_SC_ROLE_SCP : ASC_SC_ROLE_DEFAULT);
    }

    // This one wait cannot be cancelled.
    dcmConnectionTimeout.set(connectingS);
    T_ASC_Association* link = nullptr;
    const OFCondition status = ASC_requestAssociation(network_.get(), parameters, &link);
    link_.reset(link);
    if (link == nullptr) ASC_destroyAssociationParameters(&parameters);
    if (status.good()) return;
    if (status == DUL_ASSOCIATIONREJECTED) failWithRejection(server, parameters);
    transport.throwKnownCause();
    if (!transport.localAddress().empty())
        server.fail("the server hung up, or does not speak DICOM on this port", kCheckAddress);
    const std::string reason = lowerCase(status.text());
    server.fail(
        fmt::format("no connection ({})", status.code() == DULC_UNKNOWNHOST
                                              ? "the host is unknown"
                                              : trimmed(std::string_view(reason).substr(reason.rfind(':') + 1))),
        kCheckAddress);
}

Association::Association(Transport& transport, int socket) : transport_(transport) {
    {
        // DCMTK's own listener cannot be bound to one address, and it takes another's socket through a global.
        static std::mutex mutex;
        const std::scoped_lock lock(mutex);
        dcmDisableGethostbyaddr.set(OFTrue);
        dcmExternalSocketHandle.set(socket);
        openNetwork(NET_ACCEPTOR);
        T_ASC_Association* link = nullptr;
        const OFCondition status = ASC_receiveAssociation(network_.get(), &link, ASC_MAXIMUMPDUSIZE);
        link_.reset(link);
        dcmExternalSocketHandle.set(DCMNET_INVALID_SOCKET);
        check(status);
    }
    if (trimmed(link_->params->DULparams.calledAPTitle) != trimmed(transport.server().ownTitle)) {
        const T_ASC_RejectParameters rejection{ASC_RESULT_REJECTEDPERMANENT, ASC_SOURCE_SERVICEUSER,
                                               ASC_REASON_SU_CALLEDAETITLENOTRECOGNIZED};
        ASC_rejectAssociation(link_.get(), &rejection);
        transport.server().fail("it called another AE title than ours", kAskAdministrator);
    }
    acceptOffers();
}

void Association::acceptOffers() {
    for (int index = 0; index < ASC_countPresentationContexts(link_->params); ++index) {
        T_ASC_PresentationContext offer{};
        check(ASC_getPresentationContext(link_->params, index, &offer));
        const char* syntax = bestSyntaxOf(offer);
        syntax != nullptr
            ? ASC_acceptPresentationContext(link_->params, offer.presentationContextID, syntax, offer.proposedRole)
            : ASC_refusePresentationContext(link_->params, offer.presentationContextID,
                                            ASC_P_TRANSFERSYNTAXESNOTSUPPORTED);
    }
    check(ASC_acknowledgeAssociation(link_.get()));
}

void Association::check(const OFCondition& status) const {
    if (status.good()) return;
    transport_.throwKnownCause();
    transport_.server().failWithCutConnection();
}

Association::Context Association::contextOf(std::size_t offer) const {
    T_ASC_PresentationContext accepted{};
    const auto context = static_cast<Context>(2 * offer + 1);
    return offer < kMaxOffers && ASC_findAcceptedPresentationContext(link_->params, context, &accepted).good() &&
                   accepted.resultReason == ASC_P_ACCEPTANCE
               ? context
               : 0;
}

void Association::send(Context context, T_DIMSE_Message command, DcmDataset* data) {
    check(DIMSE_sendMessageUsingMemoryData(link_.get(), context, &command, nullptr, data, nullptr, nullptr));
}

std::optional<Association::Message> Association::receive() {
    Message message;
    DcmDataset* detail = nullptr;
    const OFCondition status =
        DIMSE_receiveCommand(link_.get(), DIMSE_BLOCKING, 0, &message.context, &message.command, &detail);
    const std::unique_ptr<DcmDataset> ownedDetail(detail);
    if (status == DUL_PEERREQUESTEDRELEASE) {
        ASC_acknowledgeRelease(link_.get());
        return std::nullopt;
    }
    check(status);
    return message;
}

Association::Message Association::expect(T_DIMSE_Command kind, T_DIMSE_Command otherKind) {
    const std::optional<Message> message = receive();
    if (!message) transport_.server().failWithCutConnection();
    if (message->command.CommandField != kind && message->command.CommandField != otherKind)
        transport_.server().fail("the server answered with a message of another kind", kAskAdministrator);
    return *message;
}

bool Association::receiveBytes(Context context, DcmOutputStream& into, std::uint64_t mostBytes) {
    struct Guard {
        Transport& transport;
        std::uint64_t mostBytes;
        bool isExceeded = false;
    } guard{transport_, mostBytes};
    const auto onProgress = [](void* data, unsigned long bytes) {
        auto& own = *static_cast<Guard*>(data);
        own.isExceeded = bytes > own.mostBytes;
        if (own.isExceeded) own.transport.stop();
    };
    const OFCondition status =
        DIMSE_receiveDataSetInFile(link_.get(), DIMSE_BLOCKING, 0, &context, &into, onProgress, &guard);
    into.flush();
    if (guard.isExceeded || !into.good() || status.code() == DIMSEC_OUTOFRESOURCES) return false;
    check(status);
    return true;
}

std::unique_ptr<DcmDataset> Association::receiveData(Context context) {
    // Enough for the UIDs of ten thousand objects that failed.
    constexpr std::size_t kMostBytes = 1 << 20;
    thread_local std::vector<char> buffer(kMostBytes + 2 * ASC_MAXIMUMPDUSIZE);
    DcmOutputBufferStream stream(buffer.data(), std::ssize(buffer));
    if (!receiveBytes(context, stream, kMostBytes))
        transport_.server().fail("one of its answers has more than 1 MB", kAskAdministrator);
    T_ASC_PresentationContext accepted{};
    check(ASC_findAcceptedPresentationContext(link_->params, context, &accepted));
    auto data = dicom::parseDataSet({buffer.data(), static_cast<std::size_t>(stream.filled())},
                                    DcmXfer(accepted.acceptedTransferSyntax).getXfer());
    if (!data) transport_.server().fail("one of its answers is damaged", kAskAdministrator);
    return data;
}

void Association::receiveObject(Message& request, Inbox& inbox) {
    T_DIMSE_C_StoreRQ& store = request.command.msg.CStoreRQ;
    T_DIMSE_C_StoreRSP response{};
    response.DimseStatus = STATUS_STORE_Refused_NotAuthorized;
    if (inbox.wants(store.AffectedSOPInstanceUID)) {
        const Path path = inbox.newTemporaryPath();
        DcmOutputFileStream* opened = nullptr;
        const bool isOpen =
            DIMSE_createFilestream(path.c_str(), &store, link_.get(), request.context, 1, &opened).good();
        std::unique_ptr<DcmOutputFileStream> stream(opened);
        const bool isWhole = isOpen && receiveBytes(request.context, *stream, kMaxObjectBytes);
        const std::uint64_t bytes = isOpen ? stream->tell() : 0;
        stream.reset();
        if (bytes > kMaxObjectBytes) transport_.server().fail("one object has more than 16 GB", kAskAdministrator);
        // DCMTK does not notice when the last bytes find no room.
        if (std::error_code ignored; !isWhole || std::filesystem::file_size(path, ignored) != bytes) {
            const bool isFull = std::filesystem::space(path.parent_path(), ignored).available < (1 << 20);
            throw FileError(path.parent_path(),
                            isFull ? "cannot be written: the disk is full" : "an image cannot be written",
                            "Make room on the disk, or choose another folder.");
        }
        if (inbox.take(path)) response.DimseStatus = STATUS_Success;
    } else {
        DIC_UL bytes = 0;
        DIC_UL pieces = 0;
        check(DIMSE_ignoreDataSet(link_.get(), DIMSE_BLOCKING, 0, &bytes, &pieces));
    }
    check(DIMSE_sendStoreResponse(link_.get(), request.context, &store, &response, nullptr));
}

}  // namespace trivox::pacs
