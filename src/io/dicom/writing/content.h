#pragma once

#include "io/dicom/writing/item.h"

namespace trivox::dicom {

/// A node of a structured report's tree (PS3.3 C.17.3). `relation` is such as "CONTAINS".
class Content : public Item {
public:
    explicit Content(const Item& item) : Item(item) {}

    void makeContainer(const Code& name, const std::string& templateNumber) const {
        put(DCM_ValueType, "CONTAINER");
        addCode(DCM_ConceptNameCodeSequence, name);
        put(DCM_ContinuityOfContent, "SEPARATE");
        if (templateNumber.empty()) return;
        const Item used = add(DCM_ContentTemplateSequence);
        used.put(DCM_MappingResource, "DCMR");
        used.put(DCM_TemplateIdentifier, templateNumber);
    }

    Content addChild(const char* relation, const char* type, const Code& name) const {
        const Content child = addChild(relation);
        child.put(DCM_ValueType, type);
        child.addCode(DCM_ConceptNameCodeSequence, name);
        return child;
    }

    Content addContainer(const Code& name, const std::string& templateNumber = "") const {
        const Content child = addChild("CONTAINS");
        child.makeContainer(name, templateNumber);
        return child;
    }

    void addConcept(const char* relation, const Code& name, const Code& value) const {
        addChild(relation, "CODE", name).addCode(DCM_ConceptCodeSequence, value);
    }

    void addText(const char* relation, const Code& name, const std::string& text) const {
        addChild(relation, "TEXT", name).putText(DCM_TextValue, text);
    }

    void addUid(const char* relation, const Code& name, const std::string& uid) const {
        addChild(relation, "UIDREF", name).put(DCM_UID, uid);
    }

    Content addNumber(const Code& name, double value, const Code& unit) const {
        const Content child = addChild("CONTAINS", "NUM", name);
        const Item measured = child.add(DCM_MeasuredValueSequence);
        measured.putNumbers(DCM_NumericValue, {value});
        measured.addCode(DCM_MeasurementUnitsCodeSequence, unit);
        return child;
    }

private:
    Content addChild(const char* relation) const {
        const Content child(add(DCM_ContentSequence));
        child.put(DCM_RelationshipType, relation);
        return child;
    }
};

}  // namespace trivox::dicom
