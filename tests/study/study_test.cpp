
#include "study/catalogue.h"
#include "tests/runner/catch.h"

namespace trivox::test {
namespace {

Identity erinWith(std::string Identity::*field, const std::string& value) {
    Identity identity{"Example^Erin", "17", "1970-01-02", "F", "", "", "North"};
    identity.*field = value;
    return identity;
}

TEST_CASE("Any of ID, issuer, name, birth date and sex tells two patients apart") {
    const Identity erin = erinWith(&Identity::studyDate, "2020-03-04");
    for (const auto field :
         {&Identity::patientId, &Identity::issuer, &Identity::patientName, &Identity::birthDate, &Identity::sex}) {
        CHECK(matchPatients(erin, erinWith(field, "M")) == PatientMatch::Different);
        CHECK(matchPatients(erinWith(field, ""), erin) ==
              (field == &Identity::patientId ? PatientMatch::Unknown : PatientMatch::Same));
    }
    CHECK(matchPatients(erin, erinWith(&Identity::patientName, "EXAMPLE^ERIN^^^")) == PatientMatch::Same);
    CHECK(matchPatients(erin, erinWith(&Identity::sex, "O")) == PatientMatch::Same);
}

TEST_CASE("An object that leaves a field out does not join two who differ in it") {
    PatientIndex index;
    CHECK(index.numberOf(erinWith(&Identity::issuer, "")) == 0);
    CHECK(index.numberOf(erinWith(&Identity::issuer, "North")) == 0);
    CHECK(index.numberOf(erinWith(&Identity::issuer, "South")) == 1);
}

TEST_CASE("Frames are named by what differs, and by time only when nothing else does") {
    CHECK(labelsOf({{.timeS = 0, .bValue = 50, .echoTimeMs = 80}, {.timeS = 9, .bValue = 800, .echoTimeMs = 80}}) ==
          std::vector<std::string>{"b 50", "b 800"});
    CHECK(labelsOf({{.timeS = 0, .dixonType = "fat"}, {.timeS = 9.5, .dixonType = "fat"}}) ==
          std::vector<std::string>{"0 s", "9.5 s"});
}

}  // namespace
}  // namespace trivox::test
