using System.Runtime.InteropServices;

namespace HiMtf.Gateway.Hosting;

/// <summary>
/// Turns SIGTERM and Ctrl-C into a request to stop in good order. A second one ends the process at once.
/// SIGHUP does nothing, so a terminal that closes or a log rotation does not take the venue with it.
/// </summary>
internal sealed class StopSignal : IDisposable
{
    private readonly TaskCompletionSource _received = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly PosixSignalRegistration[] _registrations;

    public StopSignal() =>
        _registrations = [
            Register(PosixSignal.SIGTERM),
            Register(PosixSignal.SIGINT),
            PosixSignalRegistration.Create(PosixSignal.SIGHUP, context => context.Cancel = true),
        ];

    public Task Received => _received.Task;

    public void Dispose() => Array.ForEach(_registrations, registration => registration.Dispose());

    private PosixSignalRegistration Register(PosixSignal signal) => PosixSignalRegistration.Create(signal, OnSignal);

    private void OnSignal(PosixSignalContext context)
    {
        bool isFirst = _received.TrySetResult();
        context.Cancel = isFirst;
    }
}
