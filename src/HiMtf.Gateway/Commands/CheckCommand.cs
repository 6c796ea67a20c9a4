using System.CommandLine;
using System.Text;
using HiMtf.Engine.Translation;
using HiMtf.Fix;
using HiMtf.Fix.Values;
using HiMtf.Gateway.Configuration;
using HiMtf.Gateway.Exports;
using HiMtf.Gateway.Hosting;
using HiMtf.Gateway.Input;
using HiMtf.Gateway.OrderFiles;
using HiMtf.Market.Calendar;
using HiMtf.Market.Commands;
using HiMtf.Market.Core;
using HiMtf.Market.Members;
using HiMtf.Market.Outcomes;
using HiMtf.Market.PreTrade;
using HiMtf.Market.Reports;
using HiMtf.Market.Requests;
using HiMtf.Market.Rules;
using HiMtf.Market.State;
using Command = System.CommandLine.Command;

namespace HiMtf.Gateway.Commands;

/// <summary>Puts a file's orders through the venue's own parser and checks, with no server.</summary>
internal sealed class CheckCommand : IOutcomeSink
{
    private const string AnyMember = "CHECK";

    private static readonly Option<string> _sender = new("--sender")
    {
        HelpName = "ID",
        Description = "Also applies the risk limits of this session and its firm, as if each order rested",
    };

    public static Command Define()
    {
        var file = new Argument<string>("FILE")
        {
            Description = "A CSV file with the columns id,isin,side,quantity,price,validity,expiry",
        };
        var command = new Command(
            "check",
            "Tells which of a file's orders would be rejected and why, now or at --market-time"
        )
        {
            file,
            _sender,
        };
        command.SetAction(arguments => Run(arguments, arguments.GetRequiredValue(file)));
        return command;
    }

    void IOutcomeSink.Record(in ExecutionRecord report) { }

    void IOutcomeSink.Record(OutcomeKind kind, ReadOnlySpan<byte> outcome) { }

    void IOutcomeSink.Tell(MemberSession session, bool isKept, ReadOnlySpan<byte> attribution, MemberSession? owner) { }

    private static Rulebook RulebookFor(string? sender, Rulebook venue)
    {
        if (sender is null)
            return venue with { Members = [new Membership(AnyMember, AnyMember, Role.Member)], RiskLimits = null };

        var member = Array.Find(venue.Members, member => member.CompId == sender);
        if (member is null)
            throw new InputException($"--sender: sessions.csv has no session {sender}.");
        if (member.Role is not (Role.Member or Role.Specialist))
            throw new InputException($"--sender: {sender} is a {Words.Of(member.Role)} session, and cannot trade.");
        return venue;
    }

    private static int Run(ParseResult arguments, string path)
    {
        var setup = Setup.Load(SettingOptions.In(arguments));
        string? sender = arguments.GetValue(_sender);
        var rulebook = RulebookFor(sender, setup.Venue.Rulebook);
        var orders = OrderFile.Read(path);
        long nowUs = setup.Settings.MarketTime is { } time ? RomeTime.ToUs(time) : TimeProvider.System.NowUs();
        using var market = new MarketState();
        var core = new MatchingCore(market, new CheckCommand(), Attribution.Merge);
        core.AdvanceTo(Moment.At(nowUs));
        core.Execute(new AdoptRulebook(rulebook));
        ushort session = market.Registry.FindSession(sender ?? AnyMember)!.Index;
        var resting = sender is null ? null : new RestingOrders(market, new CheckCommand(), Moment.At(nowUs));

        var parser = new FixParser(FixDictionary.Venue);
        var decoder = new RequestDecoder(idPrefix: "");
        var checks = new PreTradeChecks();
        var reason = new Reason();
        checks.Adopt(core.Rules);

        using var sheet = new RecordSheet(arguments.InvocationConfiguration.Output, "id,result,reason");
        HashSet<string> ids = [];
        int exitCode = ExitCode.Done;
        foreach (var order in orders)
        {
            byte[] bytes = Encoding.Latin1.GetBytes(order.ToMessage().ConstructString());
            bool isDecoded = parser.TryParse(bytes, out var message) && decoder.Decode(message, session, nowUs);
            if (!isDecoded || decoder.Fault is not null)
                throw new InputException($"Order {order.Id} cannot be put into a FIX message.");
            bytes = [.. bytes, .. decoder.Appendix];
            ref var request = ref decoder.Requests[0];
            checks.Run(ref request, bytes, nowUs, isOverRate: false);

            var code = ids.Add(order.Id) ? request.Verdict : RejectCode.DuplicateOrder;
            var fault =
                code == RejectCode.None
                    ? resting?.Enter(request, bytes)
                    : PreTradeChecks.Explain(code, request, bytes, core.Rules, reason);
            string why = "";
            if (fault is not null)
            {
                // The text starts with the code's name, which has a column of its own here.
                code = fault.Code;
                why = fault.ToString()[$"{code.Name()}: ".Length..];
                exitCode = ExitCode.Negative;
            }

            sheet.Row(order.Id, code.Name(), why);
        }

        return exitCode;
    }
}
