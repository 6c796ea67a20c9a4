using HiMtf.Gateway.Configuration;
using Microsoft.Extensions.Logging.Console;

namespace HiMtf.Gateway.Hosting;

internal static class Logs
{
    private const string Time = "yyyy-MM-ddTHH:mm:ss.fffZ";

    /// <summary>Lines go to standard error from a queue, and are dropped if nobody reads them: a log must never stall the venue.</summary>
    public static ILoggerFactory Open(LogFormat format) =>
        LoggerFactory.Create(logging =>
        {
            if (format == LogFormat.Json)
                logging.AddJsonConsole(json => (json.UseUtcTimestamp, json.TimestampFormat) = (true, Time));
            else
                logging.AddSimpleConsole(text =>
                    (text.SingleLine, text.UseUtcTimestamp, text.TimestampFormat) = (true, true, $"{Time} ")
                );
            logging.AddConsole(output =>
                (output.LogToStandardErrorThreshold, output.QueueFullMode) = (
                    LogLevel.Trace,
                    ConsoleLoggerQueueFullMode.DropWrite
                )
            );
        });
}
