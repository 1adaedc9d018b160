#include <dcmtk/dcmdata/dcuid.h>

#include "io/dicom/writing/objects.h"
#include "io/dicom/writing/origin.h"

namespace trivox::dicom {

void writeEncapsulatedPdf(const LoadedSeries& layer, const std::string& pdf, Export& into) {
    const Origin origin(layer, into);
    NewSeries series(origin, into, "report", "DOC", "Imaging report");
    const Item item = series.begin(UID_EncapsulatedPDFStorage);
    item.put(DCM_ConversionType, "WSD");
    item.put(DCM_AcquisitionDateTime, "");
    item.put(DCM_BurnedInAnnotation, into.deidentifies() ? "NO" : "YES");
    item.put(DCM_DocumentTitle, "Imaging report");
    item.addCode(DCM_ConceptNameCodeSequence, {"18748-4", "LN", "Diagnostic Imaging Report"});
    item.put(DCM_MIMETypeOfEncapsulatedDocument, "application/pdf");
    item.put(DCM_EncapsulatedDocumentLength, std::to_string(pdf.size()));
    item.putBytes(DCM_EncapsulatedDocument, pdf);
    series.end();
}

}  // namespace trivox::dicom
