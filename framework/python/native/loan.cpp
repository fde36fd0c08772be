#include "loan.hpp"

namespace srank::python {
namespace {

class LentNorm final : public Norm {
 public:
  LentNorm(const Norm& norm, std::shared_ptr<LoanTerm> term) : norm_(norm), term_(std::move(term)) {}

  Measurement measure(const NormRequest& request) const override {
    return term_->use([&] { return norm_.measure(request); });
  }
  NormFacts facts(int n, int d) const override {
    return term_->use([&] { return norm_.facts(n, d); });
  }
  RankFloor rank_floor(const FloorRequest& request) const override {
    return term_->use([&] { return norm_.rank_floor(request); });
  }

 private:
  const Norm& norm_;
  std::shared_ptr<LoanTerm> term_;
};

class LentSampler final : public Sampler {
 public:
  LentSampler(const Sampler& sampler, std::shared_ptr<LoanTerm> term)
      : sampler_(sampler), term_(std::move(term)) {}

  Samples sample(const SampleRequest& request) const override {
    return term_->use([&] { return sampler_.sample(request); });
  }

 private:
  const Sampler& sampler_;
  std::shared_ptr<LoanTerm> term_;
};

}  // namespace

void LoanTerm::end() {
  has_ended_ = true;
  if (users_ == 0) return;
  PyThreadState* const state = PyEval_SaveThread();
  while (users_ > 0) std::this_thread::sleep_for(std::chrono::milliseconds(1));
  PyEval_RestoreThread(state);
}

Loan::~Loan() {
  term_->end();
  if (random_ != nullptr) *random_ = *copy_;
}

py::object Loan::lend(Random& random) {
  copy_owner_ = py::cast(Random(random));
  copy_ = &copy_owner_.cast<const Random&>();
  random_ = &random;
  return copy_owner_;
}

py::object Loan::lend(const Norm& norm) const {
  return from_package("NativeNorm")(Box<SharedNorm>{std::make_shared<LentNorm>(norm, term_)});
}

py::object Loan::lend(const Sampler& sampler) const {
  return from_package("NativeSampler")(Box<SharedSampler>{std::make_shared<LentSampler>(sampler, term_)});
}

}  // namespace srank::python
