using HiMtf.Engine.Records;
using HiMtf.Engine.Translation;
using HiMtf.Fix;
using HiMtf.Gateway.Input;
using HiMtf.Market;
using HiMtf.Market.Commands;
using HiMtf.Market.Orders;
using HiMtf.Market.PreTrade;
using HiMtf.Market.Reports;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Gateway.OrderFiles;

/// <summary>Puts orders through the venue's own parser and checks, with no server.</summary>
internal sealed class OrderChecker : IDisposable
{
    private const string AnyMember = "CHECK";

    private readonly MarketState _market = new(Attribution.AccountIn);
    private readonly FixParser _parser = new(FixDictionary.Venue);
    private readonly RequestDecoder _decoder = new(idPrefix: "");
    private readonly PreTradeChecks _checks = new();
    private readonly Reason _reason = new();
    private readonly IdRegister _ids = new();
    private readonly byte[] _text = new byte[2 * OrderLine.MaxMessageLength];
    private readonly RuleSnapshot _rules;
    private readonly RestingOrders? _resting;
    private readonly ushort _session;
    private readonly long _nowUs;

    /// <param name="sender">The session whose risk limits apply; or null for none.</param>
    public OrderChecker(Rulebook venue, string? sender, long nowUs)
    {
        var core = new MatchingCore(_market, new NoOutcomes(), Attribution.Merge);
        core.AdvanceTo(Moment.At(nowUs));
        core.Execute(new AdoptRulebook(RulebookFor(sender, venue)));

        _rules = core.Rules;
        _checks.Adopt(_rules);
        _session = _market.Registry.FindSession(sender ?? AnyMember)!.Index;
        _resting = sender is null ? null : new RestingOrders(_market, new NoOutcomes(), Moment.At(nowUs));
        _nowUs = nowUs;
    }

    public OrderVerdict Check(OrderLine order)
    {
        var writer = new FixWriter(_text);
        writer.Begin("D"u8);
        order.WriteFields(ref writer);
        var bytes = _text.AsSpan(0, writer.End());
        var now = new Stamp(0, _nowUs, 0);
        bool isDecoded = _parser.TryParse(bytes, out var message) && _decoder.Decode(message, _session, now);
        if (!isDecoded || _decoder.Fault is not null)
            throw new InputException($"Order {order.Id} cannot be put into a FIX message.");

        _decoder.Appendix.CopyTo(_text.AsSpan(bytes.Length));
        bytes = _text.AsSpan(0, bytes.Length + _decoder.Appendix.Length);
        ref var request = ref _decoder.Requests[0];
        _checks.Run(ref request, bytes, _nowUs, isOverRate: false);
        bool isNew = DuplicateCheck.Passes(request, bytes, _ids);
        if (isNew)
            _ids.Add(_session, request.Id.In(bytes));
        var code = isNew ? request.Verdict : RejectCode.DuplicateOrder;
        var fault =
            code == RejectCode.None
                ? _resting?.Enter(request, bytes)
                : PreTradeChecks.Explain(code, request, bytes, _rules, _reason);
        return new OrderVerdict((fault?.Code ?? RejectCode.None).Name(), fault?.Explanation ?? "");
    }

    public void Dispose()
    {
        _market.Dispose();
        _ids.Dispose();
    }

    private static Rulebook RulebookFor(string? sender, Rulebook venue)
    {
        if (sender is null)
            return venue with { Members = [new Membership(AnyMember, AnyMember, Role.Member)], RiskLimits = null };

        var member = Array.Find(venue.Members, member => member.CompId == sender);
        if (member is null)
        {
            string nearest = Names.SayNearest(sender, venue.Members.Select(other => other.CompId));
            throw new InputException($"--sender: sessions.csv has no session {sender}{nearest}.");
        }

        if (member.Role is not (Role.Member or Role.Specialist))
            throw new InputException($"--sender: {sender} is a {Words.Of(member.Role)} session, and cannot trade.");
        return venue;
    }
}
