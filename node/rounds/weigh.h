#pragma once

#include <cfloat>

#include "node/rounds/budget.h"
#include "node/rounds/factor.h"
#include "node/rounds/preparation.h"

namespace treesolve {

template <typename S>
class Weighing {
 public:
  Weighing(Workspace<S>& work, const WeighRound& round)
      : work_(work), round_(round), pins_(work.unknowns()) {
    for (size_t k = 0; k < round.pins.unknowns.size(); ++k)
      pins_[round.pins.unknowns[k]] = round.pins.values[k];
    if (round.setup) SetUp(*round.setup);
    if (!work.weighted_state) throw BadInput("the round needs a setup, but none has come");
  }

  WeighRound::Up Run() && {
    Weighted<S>& state = *work_.weighted_state;
    for (size_t c = 0; c < work_.children.size(); ++c) {
      Ask(work_.children[c], state.children[c]);
    }
    bool has_changed = TakeWeights(state);
    std::vector<Pending> pending;
    for (size_t c = 0; c < work_.children.size(); ++c) {
      WeighRound::Up theirs = work_.children.template Receive<WeighRound>(work_.children[c]);
      has_changed = TakeAnswer(work_.children[c], state.children[c], theirs) || has_changed;
      pending.push_back(std::move(theirs.pending));
    }
    if (up_.is_affordable && has_changed) Factor(state);
    if (!up_.is_affordable || !state.factors) {
      work_.weighted_state.reset();
      return {};
    }

    const WeightedFactors<S>& factors = *state.factors;
    const size_t slots = factors.fates.size();
    for (size_t slot = 0; slot < slots; ++slot) {
      up_.spare_rows += factors.fates[slot] == Fate::kResidual && !factors.is_exact[slot] ? 1 : 0;
    }
    up_.weakest_pivot = std::min(up_.weakest_pivot, factors.weakest_pivot);
    up_.free.insert(up_.free.end(), factors.free.begin(), factors.free.end());
    up_.rows = state.passed_on.size();
    state.lambda.assign(state.own_slots(), 0);
    state.misfits.assign(slots, 0);
    state.lambda_change.assign(slots, 0);
    Preparation<S> preparation(work_);
    for (const Pending& theirs : pending) preparation.Add(theirs);
    up_.pending = std::move(preparation).Finish(/*is_refining=*/false);
    return std::move(up_);
  }

 private:
  using FromChild = typename Weighted<S>::FromChild;

  void SetUp(const WeighRound::Setup& setup) {
    work_.ForgetFactors();
    const Sharing sharing(work_, setup.shared);
    const Budget budget = Affordable<S>(setup.max_operations, setup.max_scalars);
    Weighted<S>& state = work_.weighted_state.emplace(Weighted<S>{
        setup.damp * setup.unit, setup.unit, setup.scales.ToVector(), ToScalars<S>(setup.x0),
        WhitenedRows<S>(work_.rows, *work_.equations, setup.unit),
        WeightedEliminator<S>(sharing.is_shared(), budget, work_.checkpoint), sharing.Homes()});
    state.pins.resize(state.homes.size());
    for (const Child& child : work_.children) {
      const size_t count = child.positions.size();
      state.children.push_back({Outside(sharing.SharedBy(child), count)});
    }
  }

  void Ask(Child& child, const FromChild& from) {
    WeighRound theirs{.restart = round_.restart, .huber = round_.huber};
    if (const auto& setup = round_.setup) {
      const size_t count = child.positions.size();
      theirs.setup = {setup->damp,
                      setup->unit,
                      setup->max_operations,
                      setup->max_scalars,
                      Gather(work_.weighted_state->x0, child.positions),
                      Gather(setup->scales, child.positions),
                      Outside(from.private_unknowns, count)};
    }
    for (size_t k = 0; k < round_.rejected_nodes.size(); ++k) {
      const size_t node = round_.rejected_nodes[k] - child.first_node;
      if (node >= child.edge.nodes) continue;
      theirs.rejected_nodes.push_back(static_cast<int32_t>(node));
      theirs.rejected_rows.push_back(round_.rejected_rows[k]);
    }
    Vector values;
    for (const int32_t j : from.private_unknowns) {
      if (const auto& pin = pins_[child.positions[j]])
        theirs.pins.unknowns.push_back(j), values.push_back(*pin);
    }
    theirs.pins.values = std::move(values);
    work_.children.Send(child, std::move(theirs));
  }

  // Returns whether this node's own rows have changed.
  bool TakeWeights(Weighted<S>& state) {
    std::vector<double> factors = state.rows.factors();
    if (round_.restart || round_.setup) {
      std::ranges::fill(factors, 1);
      state.x.assign(work_.unknowns(), {});
      for (size_t j = 0; j < state.x.size(); ++j) state.x[j].Add(state.x0[j]);
    } else if (round_.huber > 0) {
      const std::vector<S> residuals = state.rows.OverSigmas(state.lambda);
      for (size_t i = 0; i < factors.size(); ++i) {
        const double sigmas = std::abs(residuals[i]) / state.unit;
        factors[i] = sigmas > round_.huber ? std::sqrt(round_.huber / sigmas) : 1;
      }
    }
    for (size_t k = 0; k < round_.rejected_nodes.size(); ++k) {
      const size_t row = round_.rejected_rows[k];
      if (round_.rejected_nodes[k] != 0) continue;
      if (row >= factors.size() || state.rows.is_exact(row))
        throw BadInput("there is no such row to reject");
      factors[row] = 0;
    }
    bool has_changed = state.rows.SetFactors(std::move(factors)) || !state.factors;
    for (size_t home = 0; home < state.homes.size(); ++home) {
      const std::optional<double>& pin = pins_[state.homes[home]];
      has_changed =
          std::exchange(state.pins[home], pin).has_value() != pin.has_value() || has_changed;
    }
    return has_changed;
  }

  // Returns whether the child's rows have changed.
  bool TakeAnswer(Child& child, FromChild& from, WeighRound::Up& theirs) {
    up_.is_affordable = up_.is_affordable && theirs.is_affordable;
    if (!theirs.is_affordable) return false;
    up_.weakest_pivot = std::min(up_.weakest_pivot, theirs.weakest_pivot);
    up_.spare_rows += theirs.spare_rows;
    for (const int32_t j : child.ToOwnEdge(theirs.free)) up_.free.push_back(j);
    if (theirs.blocks) {
      from.blocks.clear();
      from.is_exact.clear();
      for (WeighRound::Rows& rows : *theirs.blocks)
        from.blocks.push_back(Unpack(rows, from.is_exact));
      from.interface = child.ToOwnEdge(SetRows(from.blocks, child.edge));
      for (RowBlock<S>& block : from.blocks)
        block.columns = child.ToOwnEdge(std::move(block.columns));
    }
    if (theirs.rows != from.is_exact.size())
      throw WrongAnswer(child.name, "it miscounted its rows");
    return theirs.blocks.has_value();
  }

  static std::vector<int32_t> SetRows(const std::vector<RowBlock<S>>& blocks, Edge& edge) {
    edge.block_rows.clear();
    edge.rows = 0;
    for (const RowBlock<S>& block : blocks) edge.rows += edge.block_rows.emplace_back(block.rows());
    return SetInterface(blocks, edge);
  }

  static RowBlock<S> Unpack(WeighRound::Rows& rows, std::vector<bool>& is_exact) {
    RowBlock<S> block{std::move(rows.columns), {}, {}, {}};
    block.values.resize(rows.leads.size() * block.width());
    block.sizes2.resize(block.values.size());
    for (size_t i = 0, next = 0; i < rows.leads.size(); ++i) {
      block.slots.push_back(static_cast<int32_t>(is_exact.size()));
      is_exact.push_back(rows.is_exact[i] != 0);
      for (size_t at = i * block.width() + rows.leads[i]; at < (i + 1) * block.width();
           ++at, ++next) {
        block.values[at] = AsConstScalars<S>(rows.values)[next];
        block.sizes2[at] = WeighRound::Rows::Lengthen(rows.sizes2[next]);
      }
    }
    return block;
  }

  static WeighRound::Rows Pack(const RowBlock<S>& block, const std::vector<bool>& is_exact) {
    WeighRound::Rows rows{block.columns, {}, {}, {}, {}};
    std::vector<S> values;
    for (size_t i = 0; i < block.rows(); ++i) {
      size_t at = i * block.width();
      const size_t end = at + block.width();
      while (at + 1 < end && block.sizes2[at] == 0 && block.values[at] == S(0)) ++at;
      rows.leads.push_back(static_cast<int32_t>(at - i * block.width()));
      rows.is_exact.push_back(is_exact[block.slots[i]] ? 1 : 0);
      for (; at < end; ++at) {
        values.push_back(block.values[at]);
        rows.sizes2.push_back(
            WeighRound::Rows::Shorten(std::min(std::abs(block.sizes2[at]), DBL_MAX)));
      }
    }
    rows.values = ToValues(std::move(values));
    return rows;
  }

  void Factor(Weighted<S>& state) {
    std::vector<RowBlock<S>> blocks = state.rows.Blocks(state.scales);
    std::vector<bool> is_exact(state.own_slots());
    for (size_t i = 0; i < work_.rows.size(); ++i) is_exact[i] = state.rows.is_exact(i);
    // Each home has a block, with or without rows, so that a pin does not change the plan.
    for (size_t home = 0; home < state.homes.size(); ++home) {
      RowBlock<S>& block = blocks.emplace_back(RowBlock<S>{{state.homes[home]}, {}, {}, {}});
      const auto add = [&](size_t slot, double entry) {
        block.slots.push_back(static_cast<int32_t>(slot));
        block.values.push_back(entry);
        block.sizes2.push_back(entry * entry);
      };
      if (state.damp > 0)
        add(state.DampingSlot(home), state.damp * state.scales[state.homes[home]]);
      if (state.pins[home]) add(state.PinSlot(home), 1);
      is_exact[state.PinSlot(home)] = true;
    }
    for (FromChild& child : state.children) {
      child.first_slot = is_exact.size();
      is_exact.insert(is_exact.end(), child.is_exact.begin(), child.is_exact.end());
      for (const RowBlock<S>& block : child.blocks) {
        for (int32_t& slot : blocks.emplace_back(block).slots)
          slot += static_cast<int32_t>(child.first_slot);
      }
    }
    state.factors.reset();
    state.factors = state.eliminator.Factor(std::move(blocks), is_exact);
    if (!state.factors && round_.setup) RefuseIfInsistent<S>(round_.setup->max_scalars);
    if (!state.factors) return;

    std::vector<RowBlock<S>> remainder;
    state.passed_on.clear();
    up_.blocks.emplace();
    for (const int32_t number : state.factors->remainder) {
      const RowBlock<S>& block = state.factors->blocks[number];
      up_.blocks->push_back(Pack(block, state.factors->is_exact));
      remainder.push_back({block.columns, block.slots, {}, {}});
      state.passed_on.insert(state.passed_on.end(), block.slots.begin(), block.slots.end());
    }
    state.interface = SetRows(remainder, work_.edge);
  }

  Workspace<S>& work_;
  const WeighRound& round_;
  std::vector<std::optional<double>> pins_;  // For each unknown.
  WeighRound::Up up_{.is_affordable = true};
};

template <typename S>
WeighRound::Up Handle(Workspace<S>& work, const WeighRound& round) {
  return Weighing<S>(work, round).Run();
}

}  // namespace treesolve
