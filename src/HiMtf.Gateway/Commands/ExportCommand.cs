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

    public static Command Define()
    {
        var record = new Argument<string>("RECORD").AcceptOnlyFromAmong([.. _records.Keys]);
        Option<string> date = new("--date") { Description = "One market day, such as 2026-10-14" },
            from = new("--from") { Description = "The first day" },
            to = new("--to") { Description = "The last day" };
        Option<string> firm = new("--firm") { Description = "One firm" },
            isin = new("--instrument", "--isin") { Description = "One instrument, by its ISIN" };
        var command = new Command("export", "Writes a record from the journal as CSV, also while the venue runs")
        {
            record,
            date,
            from,
            to,
            firm,
            isin,
        };
        command.SetAction(arguments =>
        {
            var filter = new ExportFilter(
                DateOf(from) ?? DateOf(date),
                DateOf(to) ?? DateOf(date),
                arguments.GetValue(firm),
                arguments.GetValue(isin)
            );

            // An empty record must mean that nothing happened, and not that the question was mistyped.
            if (DateOf(date) is not null && (DateOf(from) ?? DateOf(to)) is not null)
                throw new InputException("--date: give either one day, or --from and --to");
            if (filter.From > filter.To)
                throw new InputException($"--from: {filter.From:O} is after --to");
            if (filter.Isin is not null && Isin.FindFault(filter.Isin.ToUpperInvariant()) is { } wrong)
                throw new InputException($"--instrument: {wrong}");
            using var walk = new JournalWalk(DataCommands.OpenFolder(arguments));

            // The console's own writer makes a system call for every line.
            using var buffered =
                arguments.InvocationConfiguration.Output == Console.Out
                    ? new StreamWriter(Console.OpenStandardOutput(), bufferSize: 1 << 16)
                    : null;
            _records[arguments.GetRequiredValue(record)]
                (walk, filter, buffered ?? arguments.InvocationConfiguration.Output);
            if (walk.ArchivedUntilUs is { } untilUs && filter.StartsBefore(untilUs))
                arguments.InvocationConfiguration.Error.WriteLine(
                    $"The journal before {RomeTime.ToLocal(untilUs):s} has been archived, and is not in this record. Copy its segments back to include it."
                );
            if (filter.Firm is not null && walk.Registry.FindFirm(filter.Firm) is null)
                arguments.InvocationConfiguration.Error.WriteLine(
                    $"--firm: the journal has no firm {filter.Firm}, so the record is empty"
                );
            if (filter.Isin is not null && walk.Registry.FindInstrument(filter.Isin.ToUpperInvariant()) is null)
                arguments.InvocationConfiguration.Error.WriteLine(
                    $"--instrument: the journal has no instrument {filter.Isin}, so the record is empty"
                );
            walk.Faults.ForEach(arguments.InvocationConfiguration.Error.WriteLine);
            return walk.Faults.Count == 0 ? ExitCode.Done : ExitCode.Negative;

            DateOnly? DateOf(Option<string> option) =>
                arguments.GetValue(option) is not { } text ? null
                : new DateStyle([], looksItalian: false).Read(text, out string? fault) is { } moment
                    ? DateOnly.FromDateTime(moment)
                : throw new InputException($"{option.Name}: {fault}");
        });
        return command;
    }
}
