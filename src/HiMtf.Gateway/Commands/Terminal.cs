using Spectre.Console;

namespace HiMtf.Gateway.Commands;

/// <summary>What a command shows only to a person. A program that reads its output never gets any of it.</summary>
internal static class Terminal
{
    /// <returns>Null unless the writer is this process's standard output or error, and that is a terminal.</returns>
    public static IAnsiConsole? Behind(TextWriter writer)
    {
        bool isOutput = writer == Console.Out && !Console.IsOutputRedirected;
        bool isError = writer == Console.Error && !Console.IsErrorRedirected;
        if (!isOutput && !isError)
            return null;

        // Left to itself, the library looks at standard output, which an export sends to a file.
        bool isDumb = Environment.GetEnvironmentVariable("TERM") == "dumb";
        return AnsiConsole.Create(
            new AnsiConsoleSettings
            {
                Out = new AnsiConsoleOutput(writer),
                Ansi = isDumb ? AnsiSupport.No : AnsiSupport.Yes,
                Interactive = isDumb ? InteractionSupport.No : InteractionSupport.Yes,
            }
        );
    }

    /// <summary>The console's own writer makes a system call for every line.</summary>
    /// <returns>Null unless the writer is this process's standard output.</returns>
    public static StreamWriter? Buffer(TextWriter writer) =>
        writer == Console.Out ? new(Console.OpenStandardOutput(), bufferSize: 1 << 16) : null;

    /// <param name="work">It calls what it is given with how much is done, and how much there is.</param>
    public static Task<T> WithProgressAsync<T>(TextWriter error, string title, Func<Action<long, long>, Task<T>> work)
    {
        if (Behind(error) is not { Profile.Capabilities.Interactive: true } terminal)
            return work((_, _) => { });

        return terminal.Progress().AutoClear(true).StartAsync(bars => work(Mover(bars.AddTask(title, maxValue: 1))));

        static Action<long, long> Mover(ProgressTask bar) => (done, all) => bar.Value = (double)done / Math.Max(1, all);
    }

    /// <inheritdoc cref="WithProgressAsync"/>
    public static T WithProgress<T>(TextWriter error, string title, Func<Action<long, long>, T> work) =>
        WithProgressAsync(error, title, show => Task.FromResult(work(show))).GetAwaiter().GetResult();
}
