using System.CommandLine;
using HiMtf.Gateway.Csv;
using HiMtf.Gateway.Exports;
using HiMtf.Gateway.Hosting;
using HiMtf.Gateway.Input;
using HiMtf.Market.Calendar;
using HiMtf.Market.Rules;
using Command = System.CommandLine.Command;

namespace HiMtf.Gateway.Commands;

internal static class ExportCommand
{
    private static readonly Dictionary<string, Action<JournalWalk, ExportFilter, TextWriter>> _records = new()
    {
        ["orders"] = OrderExport.Write,
        ["trades"] = TradeExport.Write,
        ["otr"] = OtrExport.Write,
        ["messages"] = MessageExport.Write,
    };

    private static readonly Argument<string> _record = new Argument<string>("RECORD").AcceptOnlyFromAmong([
        .. _records.Keys,
    ]);
    private static readonly Option<string> _date = new("--date") { Description = "One market day, such as 2026-10-14" };
    private static readonly Option<string> _from = new("--from") { Description = "The first day" };
    private static readonly Option<string> _to = new("--to") { Description = "The last day" };
    private static readonly Option<string> _firm = new("--firm") { Description = "One firm" };
    private static readonly Option<string> _isin = new("--instrument", "--isin")
    {
        Description = "One instrument, by its ISIN",
    };

    public static Command Define()
    {
        var command = new Command("export", "Writes a record from the journal as CSV, also while the venue runs")
        {
            _record,
            _date,
            _from,
            _to,
            _firm,
            _isin,
        };
        command.SetAction(Run);
        return command;
    }

    private static int Run(ParseResult arguments)
    {
        var filter = ReadFilter(arguments);
        using var walk = new JournalWalk(DataCommands.OpenFolder(arguments));

        var output = arguments.InvocationConfiguration.Output;
        using var buffered = output == Console.Out ? BufferStandardOutput() : null;
        var write = _records[arguments.GetRequiredValue(_record)];
        write(walk, filter, buffered ?? output);
        WarnOfGaps(walk, filter, arguments.InvocationConfiguration.Error);
        return walk.Faults.Count == 0 ? ExitCode.Done : ExitCode.Negative;
    }

    // The console's own writer makes a system call for every line.
    private static StreamWriter BufferStandardOutput() => new(Console.OpenStandardOutput(), bufferSize: 1 << 16);

    // An empty record must mean that nothing happened, and not that the question was mistyped.
    private static ExportFilter ReadFilter(ParseResult arguments)
    {
        var from = ReadDate(arguments, _from) ?? ReadDate(arguments, _date);
        var to = ReadDate(arguments, _to) ?? ReadDate(arguments, _date);
        var filter = new ExportFilter(from, to, arguments.GetValue(_firm), arguments.GetValue(_isin));

        bool hasRange = arguments.GetValue(_from) is not null || arguments.GetValue(_to) is not null;
        if (ReadDate(arguments, _date) is not null && hasRange)
            throw new InputException("--date: give either one day, or --from and --to");
        if (filter.From > filter.To)
            throw new InputException($"--from: {filter.From:O} is after --to");
        if (filter.Isin is not null && Isin.FindFault(filter.Isin.ToUpperInvariant()) is { } wrong)
            throw new InputException($"--instrument: {wrong}");
        return filter;
    }

    private static DateOnly? ReadDate(ParseResult arguments, Option<string> option)
    {
        if (arguments.GetValue(option) is not { } text)
            return null;
        if (new DateStyle([], looksItalian: false).Read(text, out string? fault) is not { } moment)
            throw new InputException($"{option.Name}: {fault}");
        return DateOnly.FromDateTime(moment);
    }

    private static void WarnOfGaps(JournalWalk walk, ExportFilter filter, TextWriter error)
    {
        if (walk.ArchivedUntilUs is { } untilUs && filter.StartsBefore(untilUs))
        {
            error.WriteLine(
                $"The journal before {RomeTime.ToLocal(untilUs):s} has been archived, and is not in this record. "
                    + "Copy its segments back to include it."
            );
        }

        if (filter.Firm is not null && walk.Registry.FindFirm(filter.Firm) is null)
            error.WriteLine($"--firm: the journal has no firm {filter.Firm}, so the record is empty");
        if (filter.Isin is not null && walk.Registry.FindInstrument(filter.Isin.ToUpperInvariant()) is null)
            error.WriteLine($"--instrument: the journal has no instrument {filter.Isin}, so the record is empty");
        walk.Faults.ForEach(error.WriteLine);
    }
}
