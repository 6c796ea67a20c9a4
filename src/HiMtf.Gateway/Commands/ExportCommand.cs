using System.CommandLine;
using HiMtf.Gateway.History;
using HiMtf.Gateway.Hosting;
using HiMtf.Gateway.Input;
using HiMtf.Gateway.Records;
using HiMtf.Market.Rules;
using Command = System.CommandLine.Command;

namespace HiMtf.Gateway.Commands;

internal static class ExportCommand
{
    private static readonly Argument<string> _record = new Argument<string>("RECORD").AcceptOnlyFromAmong([
        .. RecordExport.Records,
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
        var command = new Command("export", "Writes a record of any days as CSV, also while the venue runs")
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
        var table = RecordTable.Named(arguments.GetRequiredValue(_record));
        if (table == RecordTable.Events && filter.Firm is not null)
            throw new InputException("--firm: events are about instruments, and belong to no firm");
        var export = new RecordExport(DataCommands.OpenFolder(arguments), table, filter);
        var output = arguments.InvocationConfiguration.Output;
        var error = arguments.InvocationConfiguration.Error;

        // On one screen, a bar would draw over the rows.
        var progress = Terminal.Behind(output) is null ? error : TextWriter.Null;
        int exitCode = Terminal.WithProgress(progress, "Exporting", Write);
        export.Warnings.ForEach(error.WriteLine);
        export.Faults.ForEach(error.WriteLine);
        return exitCode;

        int Write(Action<long, long> showProgress)
        {
            using var buffered = Terminal.Buffer(output);
            export.Write(buffered ?? output, showProgress);
            return export.Faults.Count == 0 ? ExitCode.Done : ExitCode.Negative;
        }
    }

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
        if (new DateStyle().Read(text, out string? fault) is not { } moment)
            throw new InputException($"{option.Name}: {fault}");
        return DateOnly.FromDateTime(moment);
    }
}
