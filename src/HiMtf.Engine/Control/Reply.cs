namespace HiMtf.Engine.Control;

/// <summary>The answer that another thread is waiting for.</summary>
internal sealed class Reply<T>(VenueControl control)
{
    private readonly TaskCompletionSource<T> _answer = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public Task<T> Task => _answer.Task;

    public void Give(T value) => _answer.TrySetResult(value);

    public void Fail(Exception fault) => _answer.TrySetException(fault);

    /// <summary>For work that changes nothing, so that its failure costs only the one who asked.</summary>
    public void Try(Action work)
    {
        try
        {
            work();
        }
        catch (Exception e) when (e is not OutOfMemoryException)
        {
            control.Alert("query-failed", $"An operator's query could not be answered: {e.Message}");
            Fail(e);
        }
    }
}
