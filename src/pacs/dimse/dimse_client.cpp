#include <dcmtk/dcmdata/dcuid.h>
#include <fmt/format.h>

#include <algorithm>
#include <span>

#include "core/text.h"
#include "io/dicom/charset.h"
#include "io/dicom/data_set.h"
#include "pacs/dimse/association.h"
#include "pacs/dimse/receiver.h"

namespace trivox::pacs {
namespace {

/// A server can send an object as it is stored only on a context of that syntax.
constexpr std::array kCompressedSyntaxes{
    UID_JPEGProcess14SV1TransferSyntax, UID_JPEG2000LosslessOnlyTransferSyntax, UID_JPEGLSLosslessTransferSyntax,
    UID_RLELosslessTransferSyntax,      UID_JPEGProcess14TransferSyntax,        UID_JPEG2000TransferSyntax,
    UID_JPEGProcess1TransferSyntax,     UID_JPEGProcess2_4TransferSyntax,       UID_JPEGLSLossyTransferSyntax};

DcmTagKey tagOf(Key key) {
    return {static_cast<Uint16>(static_cast<std::uint32_t>(key) >> 16), static_cast<Uint16>(key)};
}

DcmDataset identifierOf(Level level, const Record& keys) {
    DcmDataset identifier;
    identifier.putAndInsertString(DCM_QueryRetrieveLevel,
                                  std::array{"STUDY", "SERIES", "IMAGE"}[static_cast<std::size_t>(level)]);
    for (const auto& [key, value] : keys) {
        identifier.putAndInsertString(tagOf(key), value.c_str());
        if (std::ranges::any_of(value, [](char c) { return (c & 0x80) != 0; }))
            identifier.putAndInsertString(DCM_SpecificCharacterSet, "ISO_IR 192");
    }
    return identifier;
}

/// Fills in what all requests share. `request` is a member of `command`.
template <class Request>
void fill(Request& request, Association& association, const std::string& sopClass) {
    request = {};
    request.MessageID = association.nextMessageId();
    OFStandard::strlcpy(request.AffectedSOPClassUID, sopClass.c_str(), sizeof request.AffectedSOPClassUID);
    request.DataSetType = sopClass == UID_VerificationSOPClass ? DIMSE_DATASET_NULL : DIMSE_DATASET_PRESENT;
}

/// For a server that does not list its objects' classes.
std::vector<std::string> likelyClassesOf(const std::string& modality) {
    static const std::multimap<std::string, const char*> classes{
        {"CT", UID_CTImageStorage},
        {"CT", UID_EnhancedCTImageStorage},
        {"MR", UID_MRImageStorage},
        {"MR", UID_EnhancedMRImageStorage},
        {"PT", UID_PositronEmissionTomographyImageStorage},
        {"PT", UID_EnhancedPETImageStorage},
        {"NM", UID_NuclearMedicineImageStorage},
        {"US", UID_UltrasoundImageStorage},
        {"US", UID_UltrasoundMultiframeImageStorage},
        {"CR", UID_ComputedRadiographyImageStorage},
        {"DX", UID_DigitalXRayImageStorageForPresentation},
        {"MG", UID_DigitalMammographyXRayImageStorageForPresentation},
        {"MG", UID_BreastTomosynthesisImageStorage},
        {"XA", UID_XRayAngiographicImageStorage},
        {"RF", UID_XRayRadiofluoroscopicImageStorage},
        {"SEG", UID_SegmentationStorage},
        {"XC", UID_VLPhotographicImageStorage}};
    std::vector<std::string> likely{UID_SecondaryCaptureImageStorage};
    for (auto [entry, end] = classes.equal_range(modality); entry != end; ++entry) likely.emplace_back(entry->second);
    return likely;
}

/// With `leavesChoice`, each class first comes on a context of all syntaxes.
std::vector<Offer> offersForGet(const Order& order, bool leavesChoice) {
    std::vector<std::string> classes(order.sopClasses.begin(), order.sopClasses.end());
    std::erase_if(classes, [](const std::string& uid) { return uid.size() > 64; });
    const bool areKnown = !classes.empty();
    if (!areKnown) classes = likelyClassesOf(order.modality);
    std::vector<Offer> offers{{UID_GETStudyRootQueryRetrieveInformationModel}};
    std::vector<const char*> any = plainSyntaxes();
    any.insert(any.end(), kCompressedSyntaxes.begin(), kCompressedSyntaxes.end());
    for (const std::string& sopClass : classes)
        offers.push_back({sopClass, leavesChoice ? any : plainSyntaxes(), true});
    for (const char* syntax : kCompressedSyntaxes) {
        for (const std::string& sopClass : classes) offers.push_back({sopClass, {syntax}, true});
    }
    if (areKnown) return offers;
    // There is no room for a context per syntax, so the server chooses one for each of the other classes.

    const std::span others(dcmLongSCUStorageSOPClassUIDs, numberOfDcmLongSCUStorageSOPClassUIDs);
    for (const bool isOfModality : {true, false}) {
        for (const char* sopClass : others) {
            const bool fits =
                std::string_view(dcmSOPClassUIDToModality(sopClass, "")).starts_with(order.modality.substr(0, 2));
            if (fits == isOfModality && std::ranges::count(classes, sopClass) == 0)
                offers.push_back({sopClass, any, true});
        }
    }
    return offers;
}

/// The identifiers that together ask for an order. Servers limit how many UIDs one may list.
std::vector<DcmDataset> identifiersOf(const Order& order) {
    constexpr std::size_t kMostUids = 100;
    Record keys{{Key::StudyUid, order.studyUid}, {Key::SeriesUid, order.seriesUid}};
    if (order.instanceUids.empty()) return {identifierOf(Level::Series, keys)};
    std::vector<DcmDataset> identifiers;
    for (std::span rest(order.instanceUids); !rest.empty();) {
        const auto some = rest.first(std::min(kMostUids, rest.size()));
        keys[Key::InstanceUid] = fmt::format("{}", fmt::join(some, "\\"));
        identifiers.push_back(identifierOf(Level::Instance, keys));
        rest = rest.subspan(some.size());
    }
    return identifiers;
}

/// Of a C-GET's or a C-MOVE's last response.
std::string remarkOn(const auto& response) {
    static_assert(O_GET_NUMBEROFFAILEDSUBOPERATIONS == O_MOVE_NUMBEROFFAILEDSUBOPERATIONS);
    const int failed =
        (response.opts & O_GET_NUMBEROFFAILEDSUBOPERATIONS) != 0 ? response.NumberOfFailedSubOperations : 0;
    if (failed > 0) return fmt::format("the server failed to send {}", failed);
    return response.DimseStatus == STATUS_Success ? "" : "the server answered with " + statusText(response.DimseStatus);
}

class DimseClient final : public Client {
public:
    DimseClient(const Server& server, Job& job) : server_(server), job_(job) {}

    void echo() override {
        Transport transport(server_, job_);
        Association association(transport, {{UID_VerificationSOPClass}});
        T_DIMSE_Message command{DIMSE_C_ECHO_RQ, {}};
        fill(command.msg.CEchoRQ, association, UID_VerificationSOPClass);
        association.send(serviceOf(association, "C-ECHO"), command);
        const unsigned status = association.expect(DIMSE_C_ECHO_RSP).command.msg.CEchoRSP.DimseStatus;
        association.release();
        if (status != STATUS_Success) server_.fail("the server answered with " + statusText(status), kAskAdministrator);
    }

    Matches find(Level level, const Record& query, std::size_t most) override {
        Transport transport(server_, job_);
        Association association(transport, {{UID_FINDStudyRootQueryRetrieveInformationModel}});
        DcmDataset identifier = identifierOf(level, query);
        T_DIMSE_Message command{DIMSE_C_FIND_RQ, {}};
        fill(command.msg.CFindRQ, association, UID_FINDStudyRootQueryRetrieveInformationModel);
        const Association::Context context = serviceOf(association, "C-FIND");
        association.send(context, command, &identifier);

        Matches matches(level, most);
        // Past the limit the connection is dropped, since many servers ignore C-CANCEL.
        while (!matches.isCut) {
            const T_DIMSE_C_FindRSP response = association.expect(DIMSE_C_FIND_RSP).command.msg.CFindRSP;
            const auto data = response.DataSetType != DIMSE_DATASET_NULL ? association.receiveData(context) : nullptr;
            if (!DICOM_PENDING_STATUS(response.DimseStatus)) {
                association.release();
                matches.isCut = response.DimseStatus != STATUS_Success;
                if (!matches.isCut || !matches.records.empty()) break;
                throw QueryRefused(server_.label(),
                                   "the server refused the search, with " + statusText(response.DimseStatus),
                                   "Narrow the search, or ask whether it lets " + server_.ownTitle + " query.");
            }
            const dicom::Attributes answer(data.get());
            // FF01 also stands for a count that the server cannot return, which is no filter.
            const auto isIgnoredFilter = [&](const auto& term) {
                return !term.second.empty() && !answer.has(tagOf(term.first));
            };
            if (response.DimseStatus == STATUS_FIND_Pending_WarningUnsupportedOptionalKeys &&
                std::ranges::any_of(query, isIgnoredFilter))
                matches.hasIgnoredKeys = true;
            Record record = query;
            for (auto& [key, value] : record)
                value = dicom::decodeText(answer.text(tagOf(key)), answer.text(DCM_SpecificCharacterSet));
            matches.add(std::move(record));
        }
        return matches;
    }

    std::string fetch(const Order& order, Inbox& inbox) override {
        if (server_.retrieval == Server::Retrieval::Move) return move(order, inbox);
        // Some servers send on a class's first context alone, and fail for what they hold in another syntax.
        const std::string remark = get(order, inbox, false);
        return remark.empty() ? remark : get(order, inbox, true);
    }

    void store(const std::vector<Outgoing>& files, const SendReport& report) override {
        for (auto first = files.begin(); first != files.end();) {
            std::vector<Offer> offers;
            std::vector<std::array<std::size_t, 2>> choices;
            const auto indexOf = [&](const Offer& offer) -> std::size_t {
                if (std::ranges::count(offers, offer) == 0) offers.push_back(offer);
                return std::ranges::find(offers, offer) - offers.begin();
            };
            // Each file is offered as it is, and uncompressed.
            for (auto file = first; file != files.end() && offers.size() + 2 <= kMaxOffers; ++file) {
                const DcmXfer own(file->transferSyntax.c_str());
                const std::size_t plain = indexOf({file->sopClass});
                choices.push_back(
                    {own.getXfer() == EXS_Unknown ? plain : indexOf({file->sopClass, {own.getXferID()}}), plain});
            }
            Transport transport(server_, job_);
            Association association(transport, offers);
            for (const auto& [own, plain] : choices) {
                report(*first, storeOne(association, *first, association.contextOf(own), association.contextOf(plain)));
                ++first;
            }
            association.release();
        }
    }

private:
    Association::Context serviceOf(const Association& association, const std::string& name) const {
        if (association.contextOf(0) == 0)
            server_.fail("the server does not offer " + name,
                         name == "C-GET" ? "Retrieve by C-MOVE instead." : kAskAdministrator);
        return association.contextOf(0);
    }

    std::string get(const Order& order, Inbox& inbox, bool leavesChoice) {
        Transport transport(server_, job_);
        Association association(transport, offersForGet(order, leavesChoice));
        std::string remark;
        for (DcmDataset& identifier : identifiersOf(order)) {
            T_DIMSE_Message command{DIMSE_C_GET_RQ, {}};
            fill(command.msg.CGetRQ, association, UID_GETStudyRootQueryRetrieveInformationModel);
            association.send(serviceOf(association, "C-GET"), command, &identifier);
            for (bool isPending = true; isPending;) {
                Association::Message message = association.expect(DIMSE_C_GET_RSP, DIMSE_C_STORE_RQ);
                if (message.command.CommandField == DIMSE_C_STORE_RQ) {
                    association.receiveObject(message, inbox);
                    continue;
                }
                const T_DIMSE_C_GetRSP& response = message.command.msg.CGetRSP;
                if (response.DataSetType != DIMSE_DATASET_NULL) association.receiveData(message.context);
                isPending = DICOM_PENDING_STATUS(response.DimseStatus);
                if (!isPending && remark.empty()) remark = remarkOn(response);
            }
        }
        association.release();
        return remark;
    }

    std::string move(const Order& order, Inbox& inbox) {
        Transport transport(server_, job_);
        Association association(transport, {{UID_MOVEStudyRootQueryRetrieveInformationModel}});
        Receiver receiver(transport, inbox);
        std::string remark;
        try {
            for (DcmDataset& identifier : identifiersOf(order)) {
                const std::string own = remarkOn(askToMove(association, identifier));
                if (remark.empty()) remark = own;
            }
        } catch (const FileError&) {
            receiver.throwOwnFault();
            throw;
        }
        association.release();
        receiver.throwOwnFault();
        if (remark.empty() || receiver.wasCalled()) return remark;
        transport.throwKnownCause();
        server_.fail(fmt::format("nothing reached {} on port {} ({})", server_.ownTitle, server_.receivePort, remark),
                     "Ask its administrator to register that AE title, port and this machine, or retrieve by C-GET.");
    }

    T_DIMSE_C_MoveRSP askToMove(Association& association, DcmDataset& identifier) const {
        T_DIMSE_Message command{DIMSE_C_MOVE_RQ, {}};
        T_DIMSE_C_MoveRQ& request = command.msg.CMoveRQ;
        fill(request, association, UID_MOVEStudyRootQueryRetrieveInformationModel);
        OFStandard::strlcpy(request.MoveDestination, server_.ownTitle.c_str(), sizeof request.MoveDestination);
        association.send(serviceOf(association, "C-MOVE"), command, &identifier);
        while (true) {
            const Association::Message message = association.expect(DIMSE_C_MOVE_RSP);
            const T_DIMSE_C_MoveRSP& response = message.command.msg.CMoveRSP;
            if (response.DataSetType != DIMSE_DATASET_NULL) association.receiveData(message.context);
            if (!DICOM_PENDING_STATUS(response.DimseStatus)) return response;
        }
    }

    static Receipt storeOne(Association& association, const Outgoing& file, Association::Context own,
                            Association::Context plain) {
        if (DcmXfer(file.transferSyntax.c_str()).getXfer() == EXS_Unknown)
            return {"its compression cannot be sent by DIMSE; DICOMweb can"};
        if (own == 0 && plain == 0) return {"the server does not take this kind of object"};
        const auto parsed = dicom::openFile(file.path);
        DcmDataset& data = *parsed->getDataset();
        if (own == 0 && (data.chooseRepresentation(EXS_LittleEndianExplicit, nullptr).bad() ||
                         !data.canWriteXfer(EXS_LittleEndianExplicit)))
            return {"the server does not take its compression, and it cannot be undone here"};
        T_DIMSE_Message command{DIMSE_C_STORE_RQ, {}};
        T_DIMSE_C_StoreRQ& request = command.msg.CStoreRQ;
        fill(request, association, file.sopClass);
        OFStandard::strlcpy(request.AffectedSOPInstanceUID, file.instanceUid.c_str(),
                            sizeof request.AffectedSOPInstanceUID);
        association.send(own != 0 ? own : plain, command, &data);
        return Receipt::of(association.expect(DIMSE_C_STORE_RSP).command.msg.CStoreRSP.DimseStatus);
    }

    const Server& server_;
    Job& job_;
};

}  // namespace

std::unique_ptr<Client> makeDimseClient(const Server& server, Job& job) {
    return std::make_unique<DimseClient>(server, job);
}

}  // namespace trivox::pacs
