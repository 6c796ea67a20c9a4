using HiMtf.Gateway.Configuration;
using Microsoft.Extensions.Logging.Console;

namespace HiMtf.Gateway.Hosting;

internal static class Logs
{
    private const string Time = "yyyy-MM-ddTHH:mm:ss.fffZ";

    /// <summary>
    /// Lines go to standard error from a queue, and are dropped if nobody reads them: a log must never stall the venue.
    /// </summary>
    public static ILoggerFactory Open(LogFormat format) => LoggerFactory.Create(logging => Configure(logging, format));

    private static void Configure(ILoggingBuilder logging, LogFormat format)
    {
        if (format == LogFormat.Json)
            logging.AddJsonConsole(ConfigureJson);
        else
            logging.AddSimpleConsole(ConfigureText);
        logging.AddConsole(ConfigureQueue);
    }

    private static void ConfigureJson(JsonConsoleFormatterOptions json)
    {
        json.UseUtcTimestamp = true;
        json.TimestampFormat = Time;
    }

    private static void ConfigureText(SimpleConsoleFormatterOptions text)
    {
        text.SingleLine = true;
        text.UseUtcTimestamp = true;
        text.TimestampFormat = $"{Time} ";
    }

    private static void ConfigureQueue(ConsoleLoggerOptions output)
    {
        output.LogToStandardErrorThreshold = LogLevel.Trace;
        output.QueueFullMode = ConsoleLoggerQueueFullMode.DropWrite;
    }
}
