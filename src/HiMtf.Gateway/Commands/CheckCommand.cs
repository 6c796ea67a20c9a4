using System.CommandLine;
using HiMtf.Fix.Wire;
using HiMtf.Gateway.Configuration;
using HiMtf.Gateway.Hosting;
using HiMtf.Gateway.Input;
using HiMtf.Gateway.OrderFiles;
using HiMtf.Gateway.Records;
using HiMtf.Market;
using HiMtf.Market.Rules;
using Command = System.CommandLine.Command;

namespace HiMtf.Gateway.Commands;

/// <summary>Tells which of a file's orders the venue would reject, with no server.</summary>
internal static class CheckCommand
{
    private static readonly Option<string> _sender = new("--sender")
    {
        HelpName = "ID",
        Description = "Also applies the risk limits of this session and its firm, as if each order rested",
    };

    private static readonly Option<bool> _show = new("--show")
    {
        Description = "Adds each order as it was read to the CSV. A terminal gets a table of them anyway",
    };

    public static Command Define()
    {
        var file = new Argument<string>("FILE")
        {
            Description = "A CSV file or .xlsx workbook with the columns id,isin,side,quantity,price,validity,expiry",
        };
        var command = new Command(
            "check",
            "Tells which of a file's orders would be rejected and why, now or at --market-time"
        )
        {
            file,
            _sender,
            _show,
        };
        command.SetAction(arguments => RunIfItFits(arguments, arguments.GetRequiredValue(file)));
        return command;
    }

    private static int RunIfItFits(ParseResult arguments, string path)
    {
        try
        {
            return Run(arguments, path);
        }
        catch (OutOfMemoryException)
        {
            throw SavedFile.TooLargeForMemory(path);
        }
    }

    private static int Run(ParseResult arguments, string path)
    {
        var console = arguments.InvocationConfiguration;
        var setup = Setup.Load(SettingOptions.In(arguments));
        if (setup.Settings.Folder().FindUnusedFolder() is { } hint)
            console.Error.Warn(hint);

        var rulebook = setup.Venue.Rulebook;
        long nowUs = setup.Settings.MarketTime is { } time ? RomeTime.ToUs(time) : TimeProvider.System.NowUs();
        using var checker = new OrderChecker(rulebook, arguments.GetValue(_sender), nowUs);
        var orders = InstrumentNames.Of(rulebook.Listings).Resolve(OrderFile.Read(path, console.Error), console.Error);
        bool areAllAccepted = true;
        var verdicts = MadeIds.Complete(orders).Select(Check);

        using var buffered = Terminal.Buffer(console.Output);
        if (Terminal.Behind(console.Output) is { } terminal)
            OrderTable.Draw([.. verdicts], terminal);
        else if (arguments.GetValue(_show))
            OrderTable.WriteCsv(verdicts, buffered ?? console.Output);
        else
            WriteVerdicts(verdicts, buffered ?? console.Output);
        return areAllAccepted ? ExitCode.Done : ExitCode.Negative;

        (OrderLine Order, OrderVerdict Verdict) Check(OrderLine order)
        {
            var verdict = checker.Check(order);
            areAllAccepted &= verdict.IsAccepted;
            return (order, verdict);
        }
    }

    private static void WriteVerdicts(IEnumerable<(OrderLine Order, OrderVerdict Verdict)> verdicts, TextWriter output)
    {
        var sheet = new RecordSheet(output, "id,result,reason");
        foreach (var (order, verdict) in verdicts)
            sheet.Row(order.Id, verdict.Code, verdict.Reason);
    }
}
