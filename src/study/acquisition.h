#pragma once

#include <optional>
#include <string>

namespace trivox {

/// When and how a series was made, as far as its files say.
struct Acquisition {
    std::string accession;
    std::string age;        ///< Such as "63 Y".
    std::string studyTime;  ///< HH:MM:SS, like `time`.
    std::string time;

    std::string bodyPart;
    std::string protocolName;
    std::string imageType;  ///< With its backslashes.
    bool hasContrastAgent = false;
    bool isForProcessing = false;  ///< Raw detector values, not meant for the eye.
    std::optional<double> kvp;
    std::string kernel;

    std::string scanningSequence;  ///< Such as SE\IR.
    std::string statedContrast;    ///< Such as T2 or DIFFUSION, in an enhanced file.
    bool isAngiographic = false;
    std::optional<double> repetitionMs, echoMs, inversionMs, flipDegrees;
};

}  // namespace trivox
